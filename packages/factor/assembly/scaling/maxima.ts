/**
 * For rows first to last − 1 of |A|: rowMax[i] = maxⱼ |aᵢⱼ|·columnScale[j], and columnMax[j] is raised to
 * |aᵢⱼ|·rowScale[i]. All four are f64 arrays.
 */
export function scaledMaxima(
  first: i32,
  last: i32,
  rowStart: usize,
  column: usize,
  value: usize,
  rowScale: usize,
  columnScale: usize,
  rowMax: usize,
  columnMax: usize,
): void {
  for (let i = first as usize; i < (last as usize); i++) {
    const scale = v128.load64_zero(rowScale + (i << 3));
    let most = f64x2.splat(0);
    // The pseudo-maximum of a vector is one instruction, where the scalar maximum branches on NaN.
    for (let k = load<usize>(rowStart + (i << 2)), end = load<usize>(rowStart + (i << 2), 4); k < end; k++) {
      const j = load<usize>(column + (k << 2)) << 3;
      const size = f64x2.abs(v128.load64_zero(value + (k << 3)));
      most = f64x2.pmax(most, f64x2.mul(size, v128.load64_zero(columnScale + j)));
      store<f64>(
        columnMax + j,
        f64x2.extract_lane(f64x2.pmax(v128.load64_zero(columnMax + j), f64x2.mul(size, scale)), 0),
      );
    }
    store<f64>(rowMax + (i << 3), f64x2.extract_lane(most, 0));
  }
}
