"""PETSc's Krylov methods, alone and with a Schur field split."""

import numpy as np
from petsc4py import PETSc
from scipy.sparse import coo_matrix

from petsc_common import PetscPeer, create_solver, share, to_petsc, world


class Iterative(PetscPeer):
    note = None

    def create(self):
        # With the preconditioner on the right, the norm that is tested is that of the residual itself.
        common = {"ksp_pc_side": "right", "ksp_rtol": 0.9 * self.tolerance, "ksp_atol": 0, "ksp_max_it": 10**6}
        self.ksp = create_solver(self.A, {**common, **self.options})

    def set_up(self):
        self.create()
        self.ksp.setUp()

    def solve(self, b):
        z = b.duplicate()
        self.ksp.solve(b, z)
        reason = self.ksp.getConvergedReason()
        if reason < 0:
            names = (name for name, code in vars(PETSc.KSP.ConvergedReason).items() if code == reason)
            raise RuntimeError(next(names, f"reason {reason}"))
        return z.array, self.ksp.getIterationNumber()


def partition(system):
    """For each rank, its primal unknowns and its multipliers: those of one part of the domain."""
    primal = np.setdiff1d(np.arange(system.size), system.multipliers).reshape(system.facts["components"], -1)
    m, ranks = len(system.multipliers), range(world.size)
    return [primal[:, share(primal.shape[1], rank)].ravel() for rank in ranks], [
        system.multipliers[share(m, rank)] for rank in ranks
    ]


def with_diagonal(K):
    """PETSc's incomplete factorization wants every diagonal entry stored."""
    K, i = K.tocoo(), np.arange(K.shape[0])
    return coo_matrix((np.r_[K.data, 0.0 * i], (np.r_[K.row, i], np.r_[K.col, i])), shape=K.shape).tocsr()


class Krylov(Iterative):
    def __init__(self, system, peer, words, tolerance):
        K, sides = system.equations()
        parts = [np.concatenate(pair) for pair in zip(*partition(system))]
        own = parts[world.rank]
        K = with_diagonal(K) if "ilu" in words else K
        super().__init__(to_petsc(K[own][:, np.concatenate(parts)], len(own)), sides, own, tolerance)
        self.options = {
            "ksp_type": "gmres" if peer == "gmres" else "bcgs",
            "ksp_gmres_restart": 50,
            "ksp_divtol": 1e30,
            "pc_type": "bjacobi" if "ilu" in words else "none",
            "sub_pc_factor_shift_type": "nonzero",
        }


class FieldSplit(Iterative):
    """GMRES with the block-triangular preconditioner [Ĝ B; 0 Ŝ], where Ĝ⁻¹ is one multigrid cycle."""

    def __init__(self, system, peer, words, tolerance):
        # In the form [G B; Bᵀ 0], the matrix BᵀB that the commutator inverts is positive, as multigrid wants.
        signs = np.ones(system.size)
        signs[system.multipliers] = coupling_sign(system)
        K, sides = system.equations(signs)
        fields = partition(system)
        own = [field[world.rank] for field in fields]
        blocks = [[to_petsc(K[i][:, np.concatenate(j)], len(j[world.rank])) for j in fields] for i in own]
        super().__init__(PETSc.Mat().createNest(blocks, comm=world), sides, np.concatenate(own), tolerance)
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
            # Both approximations are of BᵀG⁻¹B = −S. One Richardson step of length −1 changes their sign.
            **prefixed("fieldsplit_1_ksp_", {"type": "richardson", "richardson_scale": -1, "max_it": 1}),
            **prefixed("fieldsplit_1_ksp_", {"norm_type": "none", "convergence_test": "skip"}),
            "fieldsplit_1_pc_type": "bjacobi" if "mass" in words else "lsc",
            **prefixed("fieldsplit_1_lsc_", multigrid(words)),
        }

    def set_up(self):
        self.create()
        pc, kinds = self.ksp.getPC(), PETSc.PC.SchurPreType
        pc.setFieldSplitIS(*zip("01", self.A.getNestISs()[0]))
        pc.setFieldSplitSchurPreType(kinds.SELF if self.mass is None else kinds.USER, self.mass)
        self.ksp.setUp()


def coupling_sign(system):
    """1 if the constraints are Bᵀ, and −1 if they are −Bᵀ."""
    K, y = system.matrix("K"), np.zeros(system.size)
    y[system.multipliers] = np.random.default_rng(0).standard_normal(len(system.multipliers))
    return 1 if (K @ y) @ (K.T @ y) >= 0 else -1


def prefixed(prefix, options):
    return {prefix + name: value for name, value in options.items()}


def multigrid(words):
    aggressive = int("aggressive" in words)
    if "hypre" in words:
        settings = {"coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4, "agg_nl": aggressive}
        sweeps = {"relax_type_down": "SOR/Jacobi", "relax_type_up": "backward-SOR/Jacobi", "no_CF": True}
        coarse = {"relax_type_coarse": "symmetric-SOR/Jacobi"}  # The commutator's matrix may be singular.
        options = {"pc_type": "hypre", **prefixed("pc_hypre_boomeramg_", {**settings, **sweeps, **coarse})}
    else:
        smoother = {"ksp_type": "richardson", "ksp_max_it": 1, "pc_type": "sor"}
        options = {"pc_type": "gamg", "pc_gamg_aggressive_coarsening": aggressive, **prefixed("mg_levels_", smoother)}
    return {"ksp_type": "preonly", **options}
