// The lines with which programs introduce a matrix that they print.
import type { Declaration } from "./table";

export interface Banner {
  readonly declared: Declaration;
  /** The banner goes on up to the line that matches. */
  readonly until?: RegExp;
}

/** The groups `rows`, `columns` and `count` of a pattern are declared too. */
const BANNERS: readonly [RegExp, Banner][] = [
  // Octave
  [
    /Compressed Column Sparse \(rows = (?<rows>\d+), cols = (?<columns>\d+), nnz = (?<count>\d+)/,
    { declared: { base: 1 } },
  ],
  // SciPy
  [/^\s*with (?<count>\d+) stored elements .{0,40}shape \((?<rows>\d+), (?<columns>\d+)\)/, { declared: { base: 0 } }],
  // R's summary of a general and of a symmetric matrix
  [
    /^\s*(?<rows>\d+) x (?<columns>\d+) sparse Matrix of class "dg.Matrix", with (?<count>\d+) entries/,
    { declared: { base: 1, layout: "triplets" } },
  ],
  [
    /^\s*(?<rows>\d+) x (?<columns>\d+) sparse Matrix of class "ds.Matrix", with (?<count>\d+) entries/,
    { declared: { base: 1, layout: "triplets", symmetric: true } },
  ],
  // MATLAB and Julia
  [
    /^\s*(?<rows>\d+)×(?<columns>\d+) sparse.{0,80}?[ (](?<count>\d+) (stored entries|nonzeros)/i,
    { declared: { base: 1 } },
  ],
  [/^\s*(?<rows>\d+)×(?<columns>\d+) (Matrix|Array)\{/, { declared: { layout: "dense" } }],
  [/^\s*\d+-element (Vector|Array)\{/, { declared: { layout: "dense" } }],
  // Eigen's debug builds list the storage, without saying whether it is by rows or by columns, and then all the values.
  [/^\s*Nonzero entries:\s*$/, { declared: { layout: "dense" }, until: /^\s*[-+\d.][^$]*$/ }],
];

export function recogniseBanner(text: string): Banner | undefined {
  for (const [pattern, banner] of BANNERS) {
    const match = pattern.exec(text);
    if (match === null) continue;
    const { rows, columns, count } = match.groups ?? {};
    const size = rows === undefined ? undefined : ([Number(rows), Number(columns)] as const);
    return { ...banner, declared: { ...banner.declared, size, count: count === undefined ? count : Number(count) } };
  }
  return undefined;
}
