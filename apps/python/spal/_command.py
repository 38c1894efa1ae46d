"""Finds Node, the JavaScript that it is to run, and a BLAS for it."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import scipy

from ._errors import ServerError

_ADVICE = (
    "spal runs its solver in Node.js 20.19 or later (on Node 22, 22.12 or later). Install it from https://nodejs.org "
    "or with `conda install -c conda-forge nodejs`, and put `node` on the PATH or its path in SPAL_NODE."
)
_VERSION_SECONDS = 30


def serve_command() -> list[str]:
    return [_find_node(), str(_find_script()), "serve", "--client", str(os.getpid())]


def serve_environment() -> dict[str, str]:
    """Names the OpenBLAS in SciPy's wheel or in a conda environment, where the system's loader would not look."""
    package = Path(scipy.__file__).parent
    libraries = [
        *package.parent.glob("scipy.libs/lib*openblas*"),
        *package.glob(".dylibs/lib*openblas*"),
        *Path(sys.prefix).glob("lib/libopenblas.so.0"),
    ]
    return {"SPAL_BLAS_LIBRARY": str(libraries[0]), **os.environ} if libraries else dict(os.environ)


def _find_node() -> str:
    named = os.environ.get("SPAL_NODE")
    node = shutil.which(named) if named else shutil.which("node") or shutil.which("nodejs")
    if node is None:
        problem = f"SPAL_NODE is {named}, which is not a program." if named else "There is no `node` on the PATH."
        raise ServerError(f"{problem} {_ADVICE}")
    try:
        answer = subprocess.run(
            [node, "--version"], stdin=subprocess.DEVNULL, capture_output=True, timeout=_VERSION_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ServerError(f"{node} cannot be run: {error}. {_ADVICE}") from None
    match = re.match(rb"v(\d+)\.(\d+)", answer.stdout)
    if match is None:
        said = (answer.stdout + answer.stderr).decode(errors="replace").strip()
        raise ServerError(f"`{node} --version` says {said!r}. {_ADVICE}")
    version = int(match[1]), int(match[2])
    if not ((20, 19) <= version < (21, 0) or version >= (22, 12)):
        raise ServerError(f"{node} is Node {version[0]}.{version[1]}. {_ADVICE}")
    return node


def _find_script() -> Path:
    package = Path(__file__).resolve().parent
    in_wheel, in_repository = package / "javascript/main.cjs", package.parent.parent / "cli/dist/main.js"
    for script in (in_wheel, in_repository):
        if script.is_file():
            return script
    raise ServerError(f"{in_wheel} is missing. Install the wheel of `npm run pack`, or run `npm run bundle`.")
