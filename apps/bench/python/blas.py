"""Checks and times the OpenBLAS kernel that OPENBLAS_CORETYPE selects."""

import ctypes
import ctypes.util
import timeit
from pathlib import Path
from typing import Any

import numpy as np

from protocol import tell

INSTRUCTIONS = {"Haswell": "avx2", "Zen": "avx2", "SkylakeX": "avx512vl", "Cooperlake": "avx512_bf16"}


def ask_openblas(function: str) -> str | None:
    library = ctypes.util.find_library("openblas")
    if library is None:
        return None
    call = getattr(ctypes.CDLL(library), function)
    call.restype = ctypes.c_char_p
    return call().decode()


def describe() -> str:
    configuration = ask_openblas("openblas_get_config")
    return " ".join(configuration.split()[:2]) if configuration else "a BLAS other than OpenBLAS"


def candidate_kernels() -> list[str]:
    detected, processor = ask_openblas("openblas_get_corename"), Path("/proc/cpuinfo")
    flags = processor.read_text().split() if processor.exists() else []
    return sorted({detected, *(name for name, flag in INSTRUCTIONS.items() if flag in flags)}) if detected else []


def is_correct(blas: Any, random: np.random.Generator, m: int, n: int, k: int) -> bool:
    """einsum uses no BLAS."""
    A, B = random.standard_normal((m, k)), random.standard_normal((k, n))
    L = np.eye(k) + np.tril(random.standard_normal((k, k)), -1) / k
    product = np.allclose(blas.dgemm(1, A, B), np.einsum("ik,kj->ij", A, B))
    return product and np.allclose(np.einsum("ik,kj->ij", L, blas.dtrsm(1, L, B, lower=1)), B)


if __name__ == "__main__":
    from scipy.linalg import blas

    random = np.random.default_rng(0)
    shapes = [(3, 5, 2), (17, 33, 9), (130, 61, 47), (401, 397, 403)]
    A = np.asfortranarray(random.standard_normal((400, 400)))
    seconds = min(timeit.repeat(lambda: blas.dgemm(1, A, A), number=1, repeat=20))
    tell(
        kernel=ask_openblas("openblas_get_corename"),
        correct=all(is_correct(blas, random, *shape) for shape in shapes),
        gigaflops=2 * 400**3 / seconds / 1e9,
    )
