"""Compiles mumps.c against the system's MUMPS, once for each variant."""

import hashlib
import os
import subprocess
from pathlib import Path

SOURCE = Path(__file__).with_name("mumps.c")


def build_shim(cache: str, single: bool, ranks: bool) -> Path:
    """Raises OSError if there is no compiler or no such MUMPS."""
    library = f"{'s' if single else 'd'}mumps{'' if ranks else '_seq'}"
    path = Path(cache) / f"{library}-{hashlib.sha256(SOURCE.read_bytes()).hexdigest()[:12]}.so"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary = path.with_suffix(f".{os.getpid()}.part")
        flags = ["-O2", "-shared", "-fPIC", *["-DSINGLE"] * single]
        done = subprocess.run(["cc", *flags, SOURCE, "-o", temporary, f"-l{library}"], capture_output=True, text=True)
        if done.returncode != 0:
            raise OSError(done.stderr.partition("\n")[0])
        temporary.replace(path)
    return path
