import type { SaddleSystem } from "@spal/core";
import { CsrMatrix, check, type Matrix, type MatrixInput, toMatrix } from "@spal/kernels";
import type { SolveOptions } from "../options";
import { transposeOf } from "./matrices";

type WithMatrices = { Q?: unknown; preconditioner?: unknown };

const isObject = (value: unknown): value is Record<string | number, unknown> =>
  typeof value === "object" && value !== null;

/** A copy of the options, in which a Q or a preconditioner that is a matrix in some other form is a CsrMatrix. */
export function readMatrixOptions<Options extends object>(options: Options): Options {
  const { Q, preconditioner: P } = options as WithMatrices;
  const read: Options & WithMatrices = { ...options };
  if (isObject(Q) && (!("length" in Q) || isObject(Q[0]))) read.Q = CsrMatrix.from(Q as unknown as MatrixInput, "Q");
  if (isObject(P) && !("bind" in P || "build" in P)) read.preconditioner = toMatrix("preconditioner", P as never);
  return read;
}

/** The options for Kᵀ. A preconditioner that cannot be transposed stays, since it cannot make the answer wrong. */
export function transposeOptions(options: SolveOptions): SolveOptions {
  const { preconditioner: P } = options as WithMatrices;
  if (!(isObject(P) && "applyTranspose" in P)) return options;
  return { ...options, preconditioner: transposeOf("preconditioner", P as unknown as Matrix) } as SolveOptions;
}

/** Restates an ordering of the caller's unknowns, for the system that the method sees. */
export function translateOptions(options: SolveOptions, { arrangement }: SaddleSystem): SolveOptions {
  if (!("ordering" in options) || typeof options.ordering !== "object" || arrangement === undefined) return options;
  const { order } = arrangement();
  check.indexArray("ordering", options.ordering, order.length, order.length);
  const position = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) position[order[i]] = i;
  return { ...options, ordering: Int32Array.from(options.ordering, (unknown) => position[unknown]) };
}
