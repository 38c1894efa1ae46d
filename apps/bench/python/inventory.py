"""Says which peers are installed, and which OpenBLAS kernels are worth a trial."""

import shutil

from protocol import tell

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

if shutil.which("mpiexec"):
    found["mpi"] = ""
else:
    missing["mpi"] = "mpiexec is not installed"

tell(found=found, missing=missing, kernels=kernels, blas=blas)
