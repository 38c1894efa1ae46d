"""What a call costs from Python, beside the same call in JavaScript. Needs `npm run bundle`."""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.io

import spal

HERE = Path(__file__).resolve().parent
COMMAND = HERE.parent.parent / "cli/dist/main.js"
WARM_UP_STEPS, STEPS = 8, 20


def seconds_of(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def tiny_call():
    K, b = scipy.sparse.csr_matrix([[2.0, 0, 1], [0, 4, 1], [1, 1, 0]]), np.array([5.0, 11, 3])
    first, *later = [1e3 * seconds_of(lambda: spal.spsolve(K, b)) for _ in range(201)]
    print(f"spsolve, 3 unknowns: the first call {first:.0f} ms, the median of the next 200 "
          f"{statistics.median(later):.2f} ms")


def update_and_solve(folder, drift):
    """Step k scales the diagonal by 1 + drift·sin²(k·row), as overhead.mjs does. The two take turns."""
    K, b = scipy.io.mmread(folder / "K.mtx").tocsr(), scipy.io.mmread(folder / "rhs.mtx").ravel()
    rows = np.repeat(np.arange(len(b)), np.diff(K.indptr))
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    here, there = [], []
    with subprocess.Popen(["node", HERE / "overhead.mjs", folder, str(drift)], **pipes) as twin:
        with spal.prepare(K, backend="wasm") as solver:
            for step in range(1, WARM_UP_STEPS + STEPS + 1):
                print(step, file=twin.stdin, flush=True)
                there.append(float(twin.stdout.readline()))
                changed = K.copy()
                changed.data *= 1 + drift * np.sin(step * rows) ** 2 * (rows == K.indices)
                here.append(seconds_of(lambda: (solver.update(changed), check(solver.solve(b)))))
    python, javascript = (1e3 * statistics.median(times[WARM_UP_STEPS:]) for times in (here, there))
    print(f"update and solve, {len(b)} unknowns, {K.nnz} entries, a change of {drift:g}: "
          f"Python {python:.1f} ms, JavaScript {javascript:.1f} ms, ratio {python / javascript:.2f}")


def check(result):
    if not result.converged:
        raise spal.ConvergenceError(result)


if __name__ == "__main__":
    tiny_call()
    with tempfile.TemporaryDirectory() as name:
        problem = "cavity --level 7 --nu 0.01 --picard-steps 2".split()
        subprocess.run(["node", COMMAND, "generate", *problem, "--out", name], check=True, stdout=subprocess.DEVNULL)
        for drift in (1e-1, 1e-4):
            update_and_solve(Path(name), drift)
