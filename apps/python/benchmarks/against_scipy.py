"""spal.spsolve against SciPy's, both with no options, on folders that hold K.npz and b.npy. Prints a Markdown table."""

import argparse
import multiprocessing
import time
import warnings
from pathlib import Path

import numpy as np
import scipy.sparse.linalg

import spal

#: A first run that takes longer than this is not repeated.
REPEAT_BELOW_SECONDS = 1


def measure(spsolve, K, b):
    """The seconds of the better of two runs, and the relative residual."""
    times = []
    while len(times) < 2 and sum(times) < REPEAT_BELOW_SECONDS:
        start = time.perf_counter()
        try:
            z = spsolve(K, b)
        except spal.ConvergenceError:
            z = np.full_like(b, np.nan)
        times.append(time.perf_counter() - start)
    return min(times), np.linalg.norm(b - K @ z) / np.linalg.norm(b)


def measure_scipy(K, b):
    # SuperLU would order the stored zeros of an assembler too. Dropping them is left off its clock.
    K.eliminate_zeros()
    warnings.simplefilter("ignore", scipy.sparse.linalg.MatrixRankWarning)
    return measure(scipy.sparse.linalg.spsolve, K.tocsc(), b)


def row(folder, limit):
    K, b = scipy.sparse.load_npz(folder / "K.npz"), np.load(folder / "b.npy")
    ours, our_residual = measure(spal.spsolve, K, b)
    # SuperLU cannot be interrupted, so it gets a process of its own.
    with multiprocessing.Pool(1) as pool:
        try:
            theirs, their_residual = pool.apply_async(measure_scipy, (K, b)).get(limit)
            scipys = [f"{theirs:.3f}", f"{their_residual:.0e}", f"{theirs / ours:.1f}"]
        except multiprocessing.TimeoutError:
            scipys = [f"> {limit:g}", "", f"> {limit / ours:.0f}"]
    return [folder.name, f"{len(b):,}", f"{ours:.3f}", f"{our_residual:.0e}", *scipys]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", metavar="FOLDER", nargs="+", type=Path)
    parser.add_argument("--limit", type=float, default=6, help="the seconds that SciPy gets for a system (default: 6)")
    arguments = parser.parse_args()
    if arguments.limit < 3 * REPEAT_BELOW_SECONDS:
        parser.error(f"--limit must be at least {3 * REPEAT_BELOW_SECONDS}, to leave time for a second run")
    spal.spsolve([[1]], [1])
    print("| System | Unknowns | SPAL, s | Residual | SciPy, s | Residual | SciPy over SPAL |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for folder in arguments.folders:
        print(f"| {' | '.join(row(folder, arguments.limit))} |", flush=True)


if __name__ == "__main__":
    main()
