// The inertia from the factor that the default solve has made anyway. That factor is of K + N, rounded, with rows
// of changed sign. Where refinement with it converges, none of this has moved an eigenvalue across zero.
import type { LoadedSystem } from "@spal/core";
import { op } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import type { Inverse } from "../factors/system-factors";
import { survivor } from "./evidence";
import type { Inertia } from "./inertia";

/**
 * How the negative pivots of F give the negative eigenvalues of the caller's K: sign·pivots + offset. All coupled rows
 * must have been given the same sign, or else K is not symmetric as F is. A row on its own may differ.
 */
function relateSigns({ system, heapMatrix: K }: LoadedSystem, { rowScale }: Inverse) {
  const callers = system.arrangement?.().signs;
  const [rowStart, column] = [heap.i32(K.rowStart, K.rows + 1), heap.i32(K.column, K.entries)];
  const value = heap.f64(K.value, K.entries);
  let [sign, coupled, aloneInF, aloneInK] = [0, 0, 0, 0];
  for (let i = 0; i < K.rows; i++) {
    let [diagonal, isCoupled] = [0, false];
    for (let k = rowStart[i]; k < rowStart[i + 1] && !isCoupled; k++) {
      if (column[k] === i) diagonal = value[k];
      else isCoupled = value[k] !== 0;
    }
    const [inF, inK] = [Math.sign(rowScale[i]), callers?.[i] ?? 1];
    if (isCoupled) {
      sign ||= inF * inK;
      if (sign !== inF * inK) return undefined;
      coupled++;
    } else {
      aloneInF += Number(inF * diagonal < 0);
      aloneInK += Number(inK * diagonal < 0);
    }
  }
  return sign < 0 ? { sign, offset: coupled + aloneInF + aloneInK } : { sign: 1, offset: aloneInK - aloneInF };
}

/** Nothing unless K is symmetric, and this factor proves it nonsingular. */
export function inertiaFromFactor(loaded: LoadedSystem, inverse: Inverse): Inertia | undefined {
  const F = inverse.factorization;
  const relation = F?.symmetric ? relateSigns(loaded, inverse) : undefined;
  if (F === undefined || relation === undefined) return undefined;
  const { space } = loaded;
  const [x, y] = [space.vector(), space.vector()];
  // The iteration runs in the units of the equilibrated matrix.
  function product(v: Float64Array): Float64Array {
    const [to, scale] = [x.view(), inverse.columnScale];
    for (let i = 0; i < v.length; i++) to[i] = scale[i] * v[i];
    space.run(op.product(y, loaded.K, x));
    return y.toArray();
  }
  function solve(r: Float64Array): Float64Array {
    inverse.apply(y.set(r), x);
    const [d, scale] = [x.toArray(), inverse.columnScale];
    for (let i = 0; i < d.length; i++) d[i] /= scale[i];
    return d;
  }
  try {
    if (survivor({ solve }, product, space.size)) return undefined;
  } finally {
    space.release(x, y);
  }
  const negative = relation.sign * F.negativePivots + relation.offset;
  return { positive: space.size - negative, negative, zero: 0 };
}
