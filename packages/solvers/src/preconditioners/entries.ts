import type { SaddleSystem, Splitting } from "@spal/core";
import type { SaddleOptions, StoredMatrix } from "@spal/factor";
import { CsrMatrix, InputError } from "@spal/kernels";

/** M as K and a shift of its diagonal, for the preconditioner `name`. The diagonal of a sparse Q stands in for Q. */
export function entriesOf(
  splitting: Splitting,
  name: string,
): { K: SaddleSystem["grid"] | StoredMatrix; options: SaddleOptions } {
  const { loaded, space, n, m, omega, Q } = splitting;
  if (loaded.system.matrixFree) {
    const message = `The ${name} preconditioner needs the entries of the matrices, not operators; pass one of your own.`;
    throw new InputError("preconditioner", message);
  }
  if (loaded.system.distribution) throw new InputError("K", "This method needs the whole matrix in one process.");
  const weight = Q instanceof CsrMatrix ? Q.diagonal() : Q;
  const shift = new Float64Array(n + m);
  for (let j = 0; j < m; j++) shift[n + j] = omega * weight[j];
  return {
    K: loaded.blocks ?? loaded.system.grid,
    options: { shift, multipliers: m, threads: space.threads },
  };
}
