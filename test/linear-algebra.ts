// Plain references that share no code with the packages.

export const norm = (v) => Array.from(v).reduce((total, entry) => Math.hypot(total, entry), 0);
export const difference = (u, v) => Array.from(u, (entry, i) => entry - v[i]);
export const relativeError = (found, expected) => norm(difference(found, expected)) / (norm(expected) || 1);

/** Calls visit(i, j, value) for each entry of a sparse matrix or an array of rows. */
export function eachEntry(A, visit) {
  if (Array.isArray(A)) {
    for (const [i, row] of A.entries()) for (const [j, value] of row.entries()) visit(i, j, value);
    return;
  }
  for (let i = 0; i < A.rows; i++)
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) visit(i, A.column[k], A.value[k]);
}

export function times(A, x) {
  const y = new Float64Array(A.rows ?? A.length);
  eachEntry(A, (i, j, value) => {
    y[i] += value * x[j];
  });
  return y;
}

/** ‖b − Ax‖ / ‖b‖. */
export const residualOf = (A, x, b) => relativeError(times(A, x), b);

/** The relative residual of [G B; ∓Bᵀ C](x, y) = (f, g). */
export function saddleResidual({ G, B, C, f, g = new Float64Array(B.columns), form }, { x, y }) {
  const top = times(G, x);
  const bottom = C ? times(C, y) : new Float64Array(g.length);
  eachEntry(B, (i, j, value) => {
    top[i] += value * y[j];
    bottom[j] += (form === "symmetric" ? value : -value) * x[i];
  });
  return relativeError([...top, ...bottom], [...f, ...g]);
}

/** Gaussian elimination with row pivoting, on an array of rows. */
export function denseSolve(A, b) {
  const rows = A.map((row, i) => [...row, b[i]]);
  const n = rows.length;
  for (let k = 0; k < n; k++) {
    const pivot = rows.reduce((best, row, i) => (i > k && Math.abs(row[k]) > Math.abs(rows[best][k]) ? i : best), k);
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (let i = 0; i < n; i++) {
      const factor = rows[i][k] / rows[k][k];
      if (i !== k) for (let j = k; j <= n; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, i) => row[n] / row[i]);
}
