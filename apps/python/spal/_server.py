"""One `spal serve` process."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
from collections import deque
from contextlib import contextmanager, suppress
from io import RawIOBase
from typing import Any, Callable, Iterator, cast

from . import _frames
from ._errors import ServerError, from_reply
from ._frames import Message

if sys.platform == "linux":
    import fcntl

#: The most that Linux grants without privileges. A matrix then crosses in a sixteenth of the context switches.
_PIPE_BYTES = 2**20
#: F_SETPIPE_SZ, which the fcntl module names only from Python 3.10.
_SET_PIPE_SIZE = 1031
#: How long a process that has closed its output gets to end by itself, so that its own exit status is reported.
_EXIT_SECONDS = 1
_MOST_LOG_BYTES = 2000


def _own_group() -> dict[str, Any]:
    """Popen's arguments for a process that is spared the Ctrl-C that is meant for the caller's code."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    # A session is the second best, since Linux then schedules the process apart from the caller's `nice`.
    return {"process_group": 0} if sys.version_info >= (3, 11) else {"start_new_session": True}


@contextmanager
def _without_sigpipe() -> Iterator[None]:
    """Python ignores the signal of a broken pipe, but PETSc and some scripts make it fatal again."""
    if sys.platform == "win32":
        yield
        return
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
    try:
        yield
    finally:
        if signal.SIGPIPE in signal.sigpending():
            signal.sigwait([signal.SIGPIPE])
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


class Server:
    """It takes one request at a time: `_connection` sees to that."""

    def __init__(self, command: list[str], environment: dict[str, str]) -> None:
        #: The numbers of the solvers to dispose of. A finalizer may add to it at any moment, on any thread.
        self.garbage: deque[int] = deque()
        self._greeted = False
        #: False from the first byte of a request to the last of its reply.
        self._in_step = True
        # A pipe that nobody reads would fill up and block the process.
        self._log = tempfile.TemporaryFile(buffering=0)
        self._process = subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            bufsize=0,
            **_own_group(),
        )
        self._input = cast(RawIOBase, self._process.stdin)
        self._output = cast(RawIOBase, self._process.stdout)
        if sys.platform == "linux":
            for pipe in (self._input, self._output):
                with suppress(OSError):
                    fcntl.fcntl(pipe.fileno(), _SET_PIPE_SIZE, _PIPE_BYTES)

    @property
    def usable(self) -> bool:
        return self._in_step and self._process.poll() is None

    def request(self, message: Message, on_progress: Callable[[Message], bool] | None = None) -> Any:
        """Returns the result, or raises the error. `on_progress` returns whether to stop."""
        self._in_step = False
        if not self._greeted:
            self._receive()
            self._greeted = True
        self._send(message)
        reply = self._receive()
        while "progress" in reply:
            self._send({"stop": on_progress is not None and on_progress(reply["progress"])})
            reply = self._receive()
        error = reply.get("error")
        self._in_step = error is None or not error["fatal"]
        if error is not None:
            raise from_reply(error)
        return reply["result"]

    def collect_garbage(self) -> None:
        while self.garbage:
            self.request({"call": "dispose", "solver": self.garbage.popleft()})

    def kill(self) -> None:
        """Nothing gentler interrupts a factorization, and the process holds nothing that needs saving."""
        if self._process.poll() is None:
            if sys.platform == "win32":
                self._process.kill()
            else:
                # The whole group, since a version manager's `node` may be a wrapper with the real one as its child.
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

    def close(self) -> None:
        self.kill()
        self._close_files()

    def disown(self) -> None:
        """In the child of a fork, lets go of the parent's process and leaves it running."""
        self._process.returncode = 0
        self._close_files()

    def _close_files(self) -> None:
        self._input.close()
        self._output.close()
        self._log.close()

    def _send(self, message: Message) -> None:
        # If the process has gone, its last reply or the lack of one says why.
        with suppress(BrokenPipeError), _without_sigpipe():
            _frames.write(self._input, message)

    def _receive(self) -> Message:
        try:
            return _frames.read(self._output)
        except EOFError:
            raise ServerError(self._explain_end()) from None

    def _explain_end(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        self.kill()
        status = self._process.returncode
        how = f"ended with status {status}" if status >= 0 else f"was killed by signal {-status}"
        when = "in the middle of a call" if self._greeted else "as it started"
        hint = " A system that runs out of memory does that." if status == -9 else ""
        self._log.seek(0)
        log = self._log.read(_MOST_LOG_BYTES).decode(errors="replace")
        return f"The Node process of spal {how} {when}.{hint}\n{log}".strip()
