// Looks for row signs that make a matrix symmetric. Rows whose signs depend on each other form a tree:
// link[i] = 2·parent + (1 if row i's sign is opposite to its parent's), and a root is its own parent.

/** 2·root + (1 if row i's sign is opposite to the root's). Halves the path on the way. */
export function signOf(link: usize, i: i32): i32 {
  let parity = 0;
  let row = i;
  while (true) {
    const up = load<i32>(link + ((row as usize) << 2));
    if (up >>> 1 === row) return 2 * row + parity;
    const further = load<i32>(link + (((up >>> 1) as usize) << 2)) ^ (up & 1);
    store<i32>(link + ((row as usize) << 2), further);
    parity ^= further & 1;
    row = further >>> 1;
  }
}

/**
 * Compares the entries below the diagonal in rows first to last − 1 with their mirror images, and links the rows.
 * next[j] (i32) walks along row j beyond its diagonal, and is set when row j is visited. Entries are multiplied by
 * scale[i]·scale[j], and those that then differ by less than `tolerance` count as equal. Returns false at the first
 * pair that no signs can match. The caller looks at the entries that `next` has not reached by the end.
 */
export function linkMirrors(
  first: i32,
  last: i32,
  rowStart: usize,
  column: usize,
  value: usize,
  scale: usize,
  tolerance: f64,
  next: usize,
  link: usize,
): bool {
  for (let i = first; i < last; i++) {
    const row = (i as usize) << 2;
    const end = load<usize>(rowStart + row, 4);
    const rowTolerance = tolerance / load<f64>(scale + (row << 1));
    let own = 2 * i;
    store<i32>(link + row, own);
    let k = load<usize>(rowStart + row);
    for (; k < end && load<i32>(column + (k << 2)) < i; k++) {
      const j = load<usize>(column + (k << 2));
      const factor = load<f64>(scale + (j << 3));
      let at = load<usize>(next + (j << 2));
      let mirror: f64 = 0;
      for (const stop = load<usize>(rowStart + (j << 2), 4); at < stop && load<i32>(column + (at << 2)) <= i; at++) {
        const mirrorRow = load<usize>(column + (at << 2));
        const entry = load<f64>(value + (at << 3));
        if (mirrorRow === (i as usize)) mirror = entry;
        else if (abs(entry) * factor * load<f64>(scale + (mirrorRow << 3)) > tolerance) return false;
      }
      store<usize>(next + (j << 2), at);
      const entry = load<f64>(value + (k << 3));
      if (abs(abs(entry) - abs(mirror)) * factor > rowTolerance) return false;
      if (abs(entry) * factor <= rowTolerance) continue;
      const wanted = signOf(link, j as i32) ^ ((entry < 0 !== mirror < 0) as i32);
      if (wanted === own) continue;
      if (wanted >>> 1 === own >>> 1) return false;
      // The earlier root stays a root, so that the first row of each tree keeps its sign.
      const later = max(own, wanted);
      store<i32>(link + (((later >>> 1) as usize) << 2), min(own, wanted) ^ (later & 1));
      own = min(own, wanted);
    }
    if (k < end && load<i32>(column + (k << 2)) === i) k++;
    store<usize>(next + row, k);
  }
  return true;
}
