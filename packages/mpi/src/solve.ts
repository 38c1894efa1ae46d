import type { DistributedMatrix, DistributedResult, DistributedSolver, DistributedSystem } from "./solver/input";
import type { DistributedOptions } from "./solver/options";
import { RankSolver } from "./solver/solver";
import type { World } from "./world/world";

/** Partitions the rows and sets up a method, for many right-hand sides. All ranks call it together. */
export function prepare(world: World, matrix: DistributedMatrix, options: DistributedOptions = {}): DistributedSolver {
  const solver = new RankSolver(world, matrix, options);
  return { solve: (rightHandSide) => solver.solve(rightHandSide), dispose: () => solver.dispose() };
}

/**
 * Solves Kz = b, of which each rank gives some rows and gets the same rows of z. All ranks call it together.
 * Bad input on any rank throws on all; failure to converge is a result, with its `reason`.
 */
export function solve(world: World, system: DistributedSystem, options: DistributedOptions = {}): DistributedResult {
  const startedAt = performance.now();
  const solver = new RankSolver(world, system, options);
  try {
    return solver.solve(system, startedAt);
  } finally {
    solver.dispose();
  }
}
