"""The life of the Node process: interrupts, threads, forks, kills, and a Node that is missing."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from systems import assert_close, saddle

import spal
from spal._connection import with_server

K, z, b = saddle()


def server_pid():
    return with_server(lambda server: server._process.pid)


def state_of(pid):
    """The letter that ps shows, with X for a process that has gone."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except (FileNotFoundError, ProcessLookupError):
        return "X"


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def during_a_call(action):
    """Has another thread act while the next call waits for the server, which is stopped and so never answers."""
    pid = server_pid()
    os.kill(pid, signal.SIGSTOP)

    def act():
        wait_until(lambda: spal._connection._in_call and not spal._connection._server.usable)
        action(pid)

    threading.Thread(target=act).start()
    return pid


def test_ctrl_c_ends_the_call_and_its_process_and_solvers_go_on():
    solver = spal.prepare(K)
    pid = during_a_call(lambda _: signal.pthread_kill(threading.main_thread().ident, signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        solver.update(2 * K)
    assert state_of(pid) == "X"
    assert_close(solver.solve(b).z, z)


@pytest.mark.parametrize("size", [1, 600])
def test_a_server_that_is_killed_in_a_call_gives_an_error(size, request):
    """The larger matrix does not fit in the pipe, so the kill comes in the middle of writing it."""
    request.addfinalizer(partial(signal.signal, signal.SIGPIPE, signal.signal(signal.SIGPIPE, signal.SIG_DFL)))
    during_a_call(lambda pid: os.kill(pid, signal.SIGKILL))
    with pytest.raises(spal.ServerError, match="killed by signal 9 in the middle of a call"):
        spal.solve(np.ones((size, size)), np.ones(size))
    assert_close(spal.spsolve(K, b), z)


def test_a_server_that_is_killed_between_calls_is_replaced():
    solver, pid = spal.prepare(K), server_pid()
    os.kill(pid, signal.SIGKILL)
    wait_until(lambda: not spal._connection._server.usable)
    assert_close(solver.solve(b).z, z)


def test_an_oversized_frame_gives_the_servers_error():
    with pytest.raises(spal.ServerError, match="may have 16.00 MiB of text"):
        spal.solve(K, b, method="x" * 2**24)
    assert_close(spal.spsolve(K, b), z)


def test_bad_input_keeps_the_process():
    pid = server_pid()
    with pytest.raises(spal.InputError):
        spal.solve(K, b[1:])
    assert server_pid() == pid


def test_a_call_from_inside_a_call_is_refused():
    with pytest.raises(spal.SpalError, match="on_iteration"):
        spal.solve(K, b, on_iteration=lambda _: spal.solve(K, b))
    assert_close(spal.spsolve(K, b), z)


def test_threads_get_their_own_answers():
    shared = spal.prepare(K)

    def work(seed):
        A, expected, side = saddle(seed=seed)
        assert_close(spal.prepare(A).solve(side).z, expected)
        assert_close(shared.solve(K @ expected).z, expected)
        return server_pid()

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(work, range(40)))) == 1


def test_a_fork_in_the_middle_of_a_call_gets_a_process_of_its_own():
    solver, pid = spal.prepare(K), server_pid()
    context = multiprocessing.get_context("fork")
    answers, inside, forked = context.SimpleQueue(), threading.Event(), threading.Event()
    child = context.Process(target=lambda: answers.put((server_pid(), solver.solve(b).z)))
    with ThreadPoolExecutor() as pool:
        busy = pool.submit(spal.spsolve, K, b, on_iteration=lambda _: inside.set() or forked.wait())
        inside.wait()
        child.start()
        forked.set()
        assert_close(busy.result(), z)
    child.join(60)
    assert child.exitcode == 0
    childs_pid, found = answers.get()
    assert_close(found, z)
    assert childs_pid != pid == server_pid()
    wait_until(lambda: state_of(childs_pid) in "XZ")


# In place of a long factorization: the server's first read of its input never returns.
BUSY = """
const fs = require("node:fs"), { readSync } = fs;
fs.readSync = (...given) => given[0] ? readSync(...given) : Atomics.wait(new Int32Array(new SharedArrayBuffer(4)));
"""
CLIENT = """
import sys, threading, spal
print(spal._connection.with_server(lambda server: server._receive() and server._process.pid), flush=True)
threading.Thread(target=spal.spsolve, args=([[1]], [1]), daemon=True).start()
sys.stdin.read()
"""


@pytest.mark.parametrize("killed", [False, True])
def test_a_busy_server_ends_with_python(killed, tmp_path):
    (tmp_path / "busy.cjs").write_text(BUSY)
    environment = {**os.environ, "NODE_OPTIONS": f"--require {tmp_path / 'busy.cjs'}"}
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", CLIENT], env=environment, **pipes) as client:
        pid = int(client.stdout.readline())
        if killed:
            client.kill()
        client.stdin.close()
        wait_until(lambda: state_of(pid) in "XZ")


def test_the_terminals_ctrl_c_does_not_reach_an_idle_server():
    assert os.getpgid(server_pid()) != os.getpgid(0)


@pytest.mark.parametrize(
    "script, words",
    [
        (None, "no `node` on the PATH.*nodejs.org"),
        ("echo v18.19.0", "is Node 18.19.*20.19 or later"),
        ("echo v22.3.0", "is Node 22.3"),
        ("echo No version is set >&2", "No version is set"),
        ('[ $1 = --version ] && echo v24.0.0 || { echo Broken >&2; exit 3; }', "status 3 as it started.\nBroken"),
        ('[ $1 = --version ] && echo v24.0.0 || echo Welcome to a talkative wrapper', "Welcome"),
    ],
)
def test_a_node_that_will_not_do_is_explained(script, words, tmp_path, monkeypatch):
    if script is not None:
        (tmp_path / "node").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "node").chmod(0o755)
    spal.shutdown()
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("SPAL_NODE", raising=False)
    with pytest.raises(spal.ServerError, match=words):
        spal.spsolve(K, b)


def test_the_blas_in_scipys_wheel_is_the_one_tried(tmp_path, monkeypatch):
    (tmp_path / "scipy.libs").mkdir()
    (tmp_path / "scipy.libs/libscipy_openblas-1a2b.so").write_text("Not a library.")
    monkeypatch.setattr("scipy.__file__", str(tmp_path / "scipy/__init__.py"))
    monkeypatch.delenv("SPAL_BLAS_LIBRARY", raising=False)
    spal.shutdown()
    with pytest.raises(spal.SpalError, match="libscipy_openblas-1a2b.so could not be loaded"):
        spal.spsolve(K, b, backend="blas")
    spal.shutdown()


def test_spal_node_names_the_program(monkeypatch):
    node = shutil.which(os.environ.get("SPAL_NODE", "node"))
    spal.shutdown()
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("SPAL_NODE", "/no/such/node")
    with pytest.raises(spal.ServerError, match="SPAL_NODE is /no/such/node"):
        spal.spsolve(K, b)
    monkeypatch.setenv("SPAL_NODE", node)
    assert_close(spal.spsolve(K, b), z)
