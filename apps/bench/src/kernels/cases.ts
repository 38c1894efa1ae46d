import { analyse, factor } from "@spal/factor";
import { Basis, CsrMatrix, op, VectorSpace } from "@spal/kernels";
import { Arena, copyToHeap } from "@spal/kernels/wasm";
import type { KernelRecord } from "../results/records";
import { arithmetic, streaming, type Workload } from "./bounds";

/** A kernel that is ready to run, with the loop that bounds it. */
export interface Prepared {
  readonly kernel: Workload;
  readonly bound: Workload;
  dispose(): void;
}

export interface KernelCase {
  readonly name: string;
  readonly unit: KernelRecord["unit"];
  prepare(threads: number): Prepared;
}

const BASIS = 10;

/** Bytes are those that a plain CSR code would have to read once, so a tighter format can pass 100%. */
export function sparseCases(matrix: () => CsrMatrix): KernelCase[] {
  const define = (name: string, build: (space: VectorSpace, K: CsrMatrix) => Workload): KernelCase => ({
    name,
    unit: "GB/s",
    prepare(threads: number): Prepared {
      const K = matrix();
      const space = new VectorSpace(K.rows, { threads });
      const kernel = build(space, K);
      return { kernel, bound: streaming(kernel.amount, threads, space.arena), dispose: () => space.dispose() };
    },
  });
  const vectors = (space: VectorSpace) => [1, 2, 3].map((seed) => space.vector().randomize(seed));
  const csrBytes = (K: CsrMatrix): number => 12 * K.entries + 4 * K.rows;
  return [
    define("Sparse product", (space, K) => {
      const [x, y] = vectors(space);
      const product = op.product(y, space.operator(K), x);
      return { amount: csrBytes(K) + 16 * K.rows, run: () => space.run(product) };
    }),
    define("Fused SPALBB step", (space, K) => {
      const [s, q, d] = vectors(space);
      const step = [op.product(q, space.operator(K), s), op.gradientStep(1e-9, s, q, d), op.dot(q, q)];
      return { amount: csrBytes(K) + 24 * K.rows, run: () => space.run(step) };
    }),
    define("Fused BiCGSTAB update", (space, K) => {
      const [r, t, d] = vectors(space);
      const update = [op.addTwo(d, d, 1e-9, r, 1e-9, t), op.add(r, r, -1e-9, t), op.dot(r, r), op.dot(t, r)];
      return { amount: 24 * K.rows, run: () => space.run(update) };
    }),
    define(`Projection on ${BASIS} vectors`, (space, K) => {
      const basis = new Basis(space, BASIS);
      for (let j = 0; j < BASIS; j++) basis.at(j).randomize(j);
      const projection = basis.project(space.vector().randomize(BASIS), BASIS);
      return { amount: 8 * (BASIS + 1) * K.rows, run: () => space.run(projection) };
    }),
  ];
}

/** A full matrix is one front, so its factorization is the dense kernels with one assembly. */
export function denseCases(order: number): KernelCase[] {
  return (["double", "single"] as const).flatMap((precision) =>
    [false, true].map((symmetric) => ({
      name: `Dense ${symmetric ? "LDLᵀ" : "LU"}, ${precision}`,
      unit: "Gflop/s" as const,
      prepare(threads: number): Prepared {
        const entry = (i: number, j: number): number => (i === j ? order : 0.6 + 0.4 * Math.sin(i * j));
        const value = new Float64Array(order * order).map((_, k) => entry(Math.floor(k / order), k % order));
        const arena = new Arena();
        const A = copyToHeap(CsrMatrix.fromDense({ rows: order, columns: order, value }), arena);
        const analysis = analyse(A, { ordering: "natural" });
        const factors = factor(A, analysis, { precision, symmetric, threads });
        return {
          kernel: { amount: ((symmetric ? 1 : 2) * order ** 3) / 3, run: () => factors.refactor(A) },
          bound: arithmetic(precision, threads, arena),
          dispose(): void {
            for (const owner of [factors, analysis, arena]) owner.dispose();
          },
        };
      },
    })),
  );
}
