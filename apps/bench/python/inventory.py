"""Says which peers are installed, and which OpenBLAS kernels are worth a trial."""

import ctypes
import shutil
from importlib.util import find_spec

from protocol import task, tell
from shim import build_shim

found, missing, kernels, blas = {}, {}, [], ""

try:
    import scipy

    from blas import candidate_kernels, describe

    found["scipy"] = f"SciPy {scipy.__version__}"
    kernels, blas = candidate_kernels(), describe()
except ImportError as error:
    missing["scipy"] = f"SciPy is not installed ({error})"

try:
    from petsc4py import PETSc

    found["petsc"] = "PETSc {}.{}.{}".format(*PETSc.Sys.getVersion())
    for name, package in {"mumps": "mumps", "umfpack": "suitesparse", "hypre": "hypre"}.items():
        if PETSc.Sys.hasExternalPackage(package):
            found[name] = ""
        else:
            missing[name] = f"PETSc was built without {package}"
except ImportError as error:
    missing["petsc"] = f"petsc4py is not installed ({error})"

if "scipy" in found and "mumps" in found:
    from direct import mumps_has

    for ordering in ("pord", "scotch", "metis"):
        if mumps_has(ordering):
            found[ordering] = ""
        else:
            missing[ordering] = f"MUMPS was built without {ordering}"

LIBRARIES = {
    "libmumps": ("MUMPS's C interface", lambda: [build_shim(task["cache"], single, False) for single in (True, False)]),
    "libmumps-mpi": ("MUMPS for MPI", lambda: [build_shim(task["cache"], single, True) for single in (True, False)]),
    "libmetis": ("METIS", lambda: ctypes.CDLL("libmetis.so")),
    "libldl": ("SuiteSparse's AMD or LDL", lambda: [ctypes.CDLL(name) for name in ("libamd.so", "libldl.so")]),
}
for name, (title, load) in LIBRARIES.items():
    try:
        load()
        found[name] = ""
    except OSError as error:
        missing[name] = f"{title} is not installed ({error})"

if find_spec("mpi4py"):
    found["mpi4py"] = ""

if shutil.which("mpiexec"):
    found["mpi"] = ""
else:
    missing["mpi"] = "mpiexec is not installed"

tell(found=found, missing=missing, kernels=kernels, blas=blas)
