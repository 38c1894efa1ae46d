// G = PᵀG₀P and B = PᵀB₀R, for invertible P and R. That keeps the rank of B₀, the inertia of G₀, and its definiteness
// on the null space of the constraints. Every number is a short binary fraction, so nothing is rounded.
import { CsrMatrix, check, InputError } from "@spal/kernels";
import type { GeneratedSystem } from "../problem";
import { mixing, plainBlocks, type Structure } from "./blocks";
import { Random } from "./random";

export interface KktOptions {
  /** B is n×m. */
  readonly n: number;
  readonly m: number;
  /** The same seed and options give the same system. Default 0. */
  readonly seed?: number;
  /** The rank of B. Default min(n, m). */
  readonly rank?: number;
  /** The dimension of the null space of G. Default 0. */
  readonly nullity?: number;
  /** How many eigenvalues of (G + Gᵀ)/2 are negative. Default 0. With `nullity`, at most `rank`. */
  readonly negativeEigenvalues?: number;
  /** Whether G = Gᵀ. Default true. */
  readonly symmetric?: boolean;
  /** The units of the unknowns are spread over this many powers of ten, and the entries over twice as many. Default 0. */
  readonly scalingDecades?: number;
}

export interface KktSystem extends GeneratedSystem {
  /** Satisfies the system exactly. x is unique, and so is y when B has rank m. */
  readonly solution: { readonly x: Float64Array; readonly y: Float64Array };
}

/** At this size, building a system takes most of a gigabyte. */
const MAX_SIZE = 1_000_000;
/** The squares of the entries stay far from overflow and underflow. */
const MAX_DECADES = 100;

/** A sparse system with a known solution, in which G is positive definite on the null space of Bᵀ. */
export function generateKkt(options: KktOptions): KktSystem {
  const structure = readStructure(options);
  const { seed = 0, scalingDecades = 0 } = options;
  check.integer("seed", seed, -(2 ** 31), 2 ** 31 - 1);
  check.number(
    "scalingDecades",
    scalingDecades,
    `a number from 0 to ${MAX_DECADES}`,
    (d) => d >= 0 && d <= MAX_DECADES,
  );

  const random = new Random(seed);
  const plain = plainBlocks(structure, random);
  const [primal, dual] = [structure.n, structure.m].map((size) => {
    const scales = powersOfTwo(size, scalingDecades, random);
    const change = mixing(size, random).multiply(CsrMatrix.fromDiagonal(scales));
    return { change, solution: scales.map((scale) => random.signed() / scale) };
  });
  const rowChange = primal.change.transpose();
  const G = rowChange.multiply(plain.G).multiply(primal.change);
  const B = rowChange.multiply(plain.B).multiply(dual.change);

  const [x, y] = [primal.solution, dual.solution];
  const By = B.apply(y);
  const f = G.apply(x).map((Gx, i) => Gx + By[i]);
  const g = B.applyTranspose(x).map((Btx) => 0 - Btx);
  return { G, B, f, g, solution: { x, y } };
}

/** Powers of two around 1 whose exponents are spread evenly over so many decades. */
function powersOfTwo(size: number, decades: number, random: Random): Float64Array {
  const span = Math.round(decades * (Math.LN10 / Math.LN2));
  return new Float64Array(size).map(() => 2 ** (random.below(span + 1) - (span >> 1)));
}

function readStructure(options: KktOptions): Structure {
  check.keys("options", options, [
    "n",
    "m",
    "seed",
    "rank",
    "nullity",
    "negativeEigenvalues",
    "symmetric",
    "scalingDecades",
  ]);
  const n = check.integer("n", options.n, 1, MAX_SIZE);
  const m = check.integer("m", options.m, 0, MAX_SIZE);
  const { rank = Math.min(n, m), nullity = 0, negativeEigenvalues = 0, symmetric = true } = options;
  check.integer("rank", rank, 0, Math.min(n, m));
  check.integer("nullity", nullity);
  check.integer("negativeEigenvalues", negativeEigenvalues);
  if (typeof symmetric !== "boolean") check.refuse("symmetric", "true or false", symmetric);
  if (nullity + negativeEigenvalues > rank) {
    throw new InputError(
      nullity > rank ? "nullity" : "negativeEigenvalues",
      `nullity + negativeEigenvalues is ${nullity + negativeEigenvalues}, but must be at most the rank of B, ${rank}, ` +
        "for G to be positive definite on the null space of Bᵀ.",
    );
  }
  return { n, m, rank, nullity, negativeEigenvalues, symmetric };
}
