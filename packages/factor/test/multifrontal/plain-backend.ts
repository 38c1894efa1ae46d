/** A back end of three plain loops. It sends small fronts through the code for large ones, with no library. */
export const plainBackend = {
  name: "plain",
  description: "Three loops",
  speedup: 1,
  routine: {
    data: undefined,
    connect: `(_, heap) => ({
      call(bytes, m, n, k, A, B, lda, beta, C, ldc) {
        const view = (address, length) => new (bytes === 4 ? Float32Array : Float64Array)(heap.buffer, address, length);
        const [a, b, c] = [view(A, lda * (k - 1) + m), view(B, lda * (k - 1) + n), view(C, ldc * (n - 1) + m)];
        const sums = new Float64Array(m);
        for (let j = 0; j < n; j++) {
          sums.fill(0);
          for (let p = 0; p < k; p++) {
            const factor = b[p * lda + j];
            for (let i = 0; i < m; i++) sums[i] += a[p * lda + i] * factor;
          }
          for (let i = 0; i < m; i++) c[j * ldc + i] = (beta === 0 ? 0 : c[j * ldc + i]) - sums[i];
        }
      },
    })`,
  },
};
