"""PETSc's Krylov methods, alone and with a Schur field split."""

from typing import Any

import numpy as np
from petsc4py import PETSc
from scipy.sparse import coo_matrix, csr_matrix

from petsc_common import Options, PetscPeer, create_solver, share, to_petsc, world
from system import Array, System

# What the Schur complement's preconditioner is built from. SELFP is C − Bᵀdiag(G)⁻¹B.
KINDS = PETSc.PC.SchurPreType
SCHUR_MATRICES = {"mass": KINDS.USER, "lsc": KINDS.SELF, "selfp": KINDS.SELFP, "jacobi": KINDS.SELFP}


class Iterative(PetscPeer):
    options: Options

    def create(self) -> None:
        # With the preconditioner on the right, the norm that is tested is that of the residual itself.
        common = {"ksp_pc_side": "right", "ksp_rtol": 0.9 * self.tolerance, "ksp_atol": 0, "ksp_max_it": 10**6}
        self.ksp = create_solver(self.A, {**common, **self.options})

    def set_up(self) -> None:
        self.create()
        self.ksp.setUp()

    def solve(self, b: Any) -> tuple[Array, int]:
        z = b.duplicate()
        self.ksp.solve(b, z)
        reason = self.ksp.getConvergedReason()
        if reason < 0:
            names = (name for name, code in vars(PETSc.KSP.ConvergedReason).items() if code == reason)
            raise RuntimeError(next(names, f"reason {reason}"))
        return z.array, self.ksp.getIterationNumber()


def partition(system: System) -> tuple[list[Array], list[Array]]:
    """For each rank, its primal unknowns and its multipliers: those of one part of the domain."""
    primal = np.setdiff1d(np.arange(system.size), system.multipliers).reshape(system.facts["components"], -1)
    m, ranks = len(system.multipliers), range(world.size)
    return [primal[:, share(primal.shape[1], rank)].ravel() for rank in ranks], [
        system.multipliers[share(m, rank)] for rank in ranks
    ]


def with_diagonal(K: csr_matrix) -> csr_matrix:
    """PETSc's incomplete factorization wants every diagonal entry stored."""
    K, i = K.tocoo(), np.arange(K.shape[0])
    return coo_matrix((np.r_[K.data, 0.0 * i], (np.r_[K.row, i], np.r_[K.col, i])), shape=K.shape).tocsr()


class Krylov(Iterative):
    def __init__(self, system: System, peer: str, words: list[str], tolerance: float) -> None:
        self.parts = [np.concatenate(pair) for pair in zip(*partition(system))]
        self.incomplete = "ilu" in words
        super().__init__(system, self.parts[world.rank], tolerance)
        self.options = {
            "ksp_type": "gmres" if peer == "gmres" else "bcgs",
            "ksp_gmres_restart": 50,
            "ksp_divtol": 1e30,
            "pc_type": "bjacobi" if self.incomplete else "none",
            "sub_pc_factor_shift_type": "nonzero",
        }

    def equations(self, system: System) -> tuple[PETSc.Mat, list[Array]]:
        K, sides = system.equations()
        K = with_diagonal(K) if self.incomplete else K
        return to_petsc(K[self.own][:, np.concatenate(self.parts)], len(self.own)), sides


class FieldSplit(Iterative):
    """GMRES with the block-triangular preconditioner [Ĝ B; 0 Ŝ], where Ĝ⁻¹ is one multigrid cycle."""

    def __init__(self, system: System, peer: str, words: list[str], tolerance: float) -> None:
        # In the form [G B; Bᵀ 0], the matrix BᵀB that the commutator inverts is positive, as multigrid wants.
        self.signs = np.ones(system.size)
        self.signs[system.multipliers] = coupling_sign(system)
        self.fields = partition(system)
        own = [field[world.rank] for field in self.fields]
        super().__init__(system, np.concatenate(own), tolerance)
        self.schur = next(word for word in words if word in SCHUR_MATRICES)
        self.mass = None
        if "mass" in words:
            mass = system.matrix("pressureMass") / system.facts["label"]["viscosity"]
            self.mass = to_petsc(mass[share(mass.shape[0])], len(own[1]))
        self.options = {
            "ksp_type": "gmres",
            "ksp_gmres_restart": 200,
            "pc_type": "fieldsplit",
            "pc_fieldsplit_type": "schur",
            "pc_fieldsplit_schur_fact_type": "upper",
            **prefixed("fieldsplit_0_", multigrid(words)),
            **prefixed("fieldsplit_1_", schur_solver(self.schur, words)),
        }

    def equations(self, system: System) -> tuple[PETSc.Mat, list[Array]]:
        K, sides = system.equations(self.signs)
        K.eliminate_zeros()
        rows = [K[field[world.rank]] for field in self.fields]
        blocks = [[to_petsc(row[:, np.concatenate(j)], len(j[world.rank])) for j in self.fields] for row in rows]
        return PETSc.Mat().createNest(blocks, comm=world), sides

    def set_up(self) -> None:
        self.create()
        pc = self.ksp.getPC()
        pc.setFieldSplitIS(*zip("01", self.A.getNestISs()[0]))
        pc.setFieldSplitSchurPreType(SCHUR_MATRICES[self.schur], self.mass)
        self.ksp.setUp()


def schur_solver(schur: str, words: list[str]) -> Options:
    if schur == "selfp":
        return multigrid(words)
    if schur == "jacobi":
        return {"ksp_type": "preonly", "pc_type": "jacobi"}
    # These two approximate BᵀG⁻¹B = −S. One Richardson step of length −1 changes their sign.
    step = {"type": "richardson", "richardson_scale": -1, "max_it": 1, "norm_type": "none", "convergence_test": "skip"}
    pc_type = "bjacobi" if schur == "mass" else "lsc"
    return {**prefixed("ksp_", step), "pc_type": pc_type, **prefixed("lsc_", multigrid(words))}


def coupling_sign(system: System) -> int:
    """1 if the constraints are Bᵀ, and −1 if they are −Bᵀ."""
    K, y = system.matrix("K"), np.zeros(system.size)
    y[system.multipliers] = np.random.default_rng(0).standard_normal(len(system.multipliers))
    return 1 if (K @ y) @ (K.T @ y) >= 0 else -1


def prefixed(prefix: str, options: Options) -> Options:
    return {prefix + name: value for name, value in options.items()}


def multigrid(words: list[str]) -> Options:
    aggressive = int("aggressive" in words)
    if "hypre" in words:
        settings = {"coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4, "agg_nl": aggressive}
        sweeps = {"relax_type_down": "SOR/Jacobi", "relax_type_up": "backward-SOR/Jacobi", "no_CF": True}
        coarse = {"relax_type_coarse": "symmetric-SOR/Jacobi"}  # The commutator's matrix may be singular.
        options: Options = {"pc_type": "hypre", **prefixed("pc_hypre_boomeramg_", {**settings, **sweeps, **coarse})}
    else:
        smoother = {"ksp_type": "richardson", "ksp_max_it": 1, "pc_type": "sor"}
        options = {"pc_type": "gamg", "pc_gamg_aggressive_coarsening": aggressive, **prefixed("mg_levels_", smoother)}
    return {"ksp_type": "preonly", **options}
