// The two yardsticks: elimination in 150 digits for the truth, and in double precision as LAPACK does it.

/** The arithmetic of one elimination. */
interface Arithmetic<Value> {
  from(value: number): Value;
  toNumber(value: Value): number;
  isLarger(a: Value, b: Value): boolean;
  divide(a: Value, b: Value): Value;
  /** a − b·c. */
  subtractProduct(a: Value, b: Value, c: Value): Value;
}

const DOUBLES: Arithmetic<number> = {
  from: (value) => value,
  toNumber: (value) => value,
  isLarger: (a, b) => Math.abs(a) > Math.abs(b),
  divide: (a, b) => a / b,
  subtractProduct: (a, b, c) => a - b * c,
};

const BITS = 512;
const SHIFT = BigInt(BITS);
const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

/** Fixed point. The entries of an equilibrated matrix fit exactly. */
const LONG: Arithmetic<bigint> = {
  from: (value) => BigInt(Math.round(value * 2 ** BITS)),
  toNumber: (value) => Number(value) / 2 ** BITS,
  isLarger: (a, b) => magnitude(a) > magnitude(b),
  divide: (a, b) => (a << SHIFT) / b,
  subtractProduct: (a, b, c) => a - ((b * c) >> SHIFT),
};

const reciprocalPowerOfTwo = (entries: number[]): number =>
  2 ** -Math.round(Math.log2(Math.max(...entries.map(Math.abs)) || 1));

/** Equilibrates the rows and then the columns as xGEEQUB does, and eliminates with partial pivoting. */
function eliminate<Value>(K: number[][], sides: number[][], arithmetic: Arithmetic<Value>): number[][] {
  const { from, toNumber, isLarger, divide, subtractProduct } = arithmetic;
  const size = K.length;
  const rowScale = K.map(reciprocalPowerOfTwo);
  const columnScale = K.map((_, j) => reciprocalPowerOfTwo(K.map((row, i) => rowScale[i] * row[j])));
  const sideScale = sides.map((b) => reciprocalPowerOfTwo(b.map((entry, i) => rowScale[i] * entry)));
  const rows = K.map((row, i) =>
    [...row.map((entry, j) => entry * columnScale[j]), ...sides.map((b, k) => b[i] * sideScale[k])].map((entry) =>
      from(rowScale[i] * entry),
    ),
  );
  const zero = from(0);
  for (let k = 0; k < size; k++) {
    for (let i = k + 1; i < size; i++) if (isLarger(rows[i][k], rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    const pivotRow = rows[k];
    if (pivotRow[k] === zero) return sides.map((b) => b.map(() => Number.NaN));
    const nonzeros = [...pivotRow.keys()].filter((j) => j > k && pivotRow[j] !== zero);
    for (const row of rows.slice(k + 1).filter((row) => row[k] !== zero)) {
      const multiplier = divide(row[k], pivotRow[k]);
      for (const j of nonzeros) row[j] = subtractProduct(row[j], multiplier, pivotRow[j]);
    }
  }
  return sides.map((_, side) => {
    const z = rows.map((row) => row[size + side]);
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) z[i] = subtractProduct(z[i], rows[i][j], z[j]);
      z[i] = divide(z[i], rows[i][i]);
    }
    return z.map((entry, j) => (toNumber(entry) * columnScale[j]) / sideScale[side]);
  });
}

/** The condition number of the equilibrated matrix, as one solve with the given signs shows it. */
export function conditionOf(K: number[][], signs: number[]): number {
  const rowScale = K.map(reciprocalPowerOfTwo);
  const columnScale = K.map((_, j) => reciprocalPowerOfTwo(K.map((row, i) => rowScale[i] * row[j])));
  const z = solveExactly(
    K,
    signs.map((sign, i) => sign / rowScale[i]),
  );
  return Math.max(...z.map((entry, j) => Math.abs(entry / columnScale[j])));
}

export const solveExactly = (K: number[][], b: number[]): number[] => eliminate(K, [b], LONG)[0];
export const solveByDenseLu = (K: number[][], b: number[]): number[] => eliminate(K, [b], DOUBLES)[0];
