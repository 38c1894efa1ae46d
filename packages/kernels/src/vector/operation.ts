import { InputError } from "../errors";
import type { Schedule } from "../runtime/control";
import type { Stage } from "../runtime/pool";
import { type KernelArguments, type KernelName, wasm } from "./module";
import { Vector } from "./vector";

/** A kernel that works block by block, so that it can share a pass over the vectors with its neighbours. */
export interface BlockOperation extends Stage {
  /** The first three are filled in by the space that runs it: the size, and where the sums go. */
  readonly args: number[];
  /** The vectors that it is given, which must have the length of the space. */
  readonly vectors: readonly Vector[];
  /** How many of `vectors`, from the first, it writes. */
  readonly writes: number;
  /** A vector of which it reads entries outside its own block. */
  readonly gathers: Vector | undefined;
  readonly sums: number;
  /** Rough nanoseconds for each entry of a vector. */
  readonly cost: number;
  /** The order of blocks that suits it best. */
  readonly order: Schedule | undefined;
}

/**
 * Work for `VectorSpace.run`: something made by `op`, a function to be called at that point, or a list of these.
 * The fields of what `op` makes are not part of the interface.
 */
export type Operation = BlockOperation | (() => void) | readonly Operation[];

/** Nanoseconds to stream one entry of one vector through the cache. */
export const STREAM_COST = 0.12;

const NOT_OURS =
  "An operation takes vectors of a VectorSpace. If this is one, two copies of @spal/kernels are loaded, each with its own memory.";

export function blockOperation<Name extends KernelName>(
  name: Name,
  args: KernelArguments[Name],
  vectors: readonly Vector[],
  writes: number,
  sums = 0,
  cost: number = STREAM_COST * vectors.length,
  gathers?: Vector,
  order?: Schedule,
): BlockOperation {
  const numbers = [0, 0, 0];
  if (!vectors.every((vector) => vector instanceof Vector)) throw new InputError("vector", NOT_OURS);
  for (const argument of args) numbers.push(typeof argument === "number" ? argument : argument.address);
  return { kernel: wasm.kernels[name], args: numbers, vectors, writes, gathers, sums, cost, order };
}
