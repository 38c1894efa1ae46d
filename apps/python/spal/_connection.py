"""The one server of this Python process: started on demand, used by one thread at a time, and replaced when lost."""

from __future__ import annotations

import atexit
import os
import threading
from contextlib import suppress
from typing import Callable, TypeVar

from ._command import serve_command, serve_environment
from ._errors import ServerError, SpalError
from ._server import Server

T = TypeVar("T")

_server: Server | None = None
#: Reentrant, so that a call from inside a call meets `_in_call` and an error, and not a deadlock.
_turn = threading.RLock()
_in_call = False
#: Keeps a fork from copying the pipes of a process that is being started, which nothing would close.
_starting = threading.RLock()


def with_server(action: Callable[[Server], T]) -> T:
    """Runs the action when the server is free. If the action is cut short, as by Ctrl-C, so is the server."""
    global _server, _in_call
    with _turn:
        _refuse_reentry()
        try:
            _in_call = True
            if _server is None or not _server.usable:
                _close()
                with _starting:
                    _server = Server(serve_command(), serve_environment())
            _server.collect_garbage()
            return action(_server)
        except BaseException as error:
            if not (isinstance(error, SpalError) and _server is not None and _server.usable):
                _close()
            raise
        finally:
            _in_call = False


def collect_garbage() -> None:
    """Frees the closed solvers now if the server is idle. Otherwise the next call does."""
    if not _in_call and _server is not None and _server.usable:
        with suppress(ServerError):
            with_server(lambda server: None)


def shutdown() -> None:
    """Ends the Node process, which gives all its memory back. The next call starts another, and solvers stay valid."""
    with _turn:
        _refuse_reentry()
        _close()


def _refuse_reentry() -> None:
    if _in_call:
        raise SpalError("spal cannot be called from on_iteration or a signal handler in the middle of another call.")


def _close() -> None:
    global _server
    if _server is not None:
        _server.close()
        _server = None


@atexit.register
def _kill_at_exit() -> None:
    # Without the lock, which a daemon thread may hold for a long solve.
    server = _server
    if server is not None:
        if _in_call:
            server.kill()
        else:
            server.close()


def _start_afresh() -> None:
    """The child of a fork gets a server of its own, and locks that no vanished thread holds."""
    global _server, _turn, _in_call, _starting
    if _server is not None:
        _server.disown()
    _server, _turn, _in_call, _starting = None, threading.RLock(), False, threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: _starting.acquire(), after_in_parent=lambda: _starting.release(), after_in_child=_start_afresh
    )
