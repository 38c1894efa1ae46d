import type { Format, Variable } from "@spal/io/node";
import { formatBytes } from "@spal/kernels";
import { counted, formatCount, formatMatrix, formatNumber, formatShape, listed } from "../terminal/format";
import type { Page, Row } from "../terminal/page";
import { formatPositions, formatUnknowns } from "../terminal/split";
import { printConvergence } from "./convergence";
import type { EmptyLines, EntryFacts, Range } from "./entries";
import type { FactorFacts } from "./factor";
import type { Inspection, SplitFacts } from "./inspection";
import type { BlockFacts, StructureFacts } from "./structure";

const FORMATS: Record<Format, string> = {
  "matrix-market": "Matrix Market",
  "harwell-boeing": "Harwell-Boeing or Rutherford-Boeing",
  text: "text",
  "octave-text": "Octave text",
  mat4: "MAT 4",
  mat5: "MAT 5 or 7",
  "mat7.3": "MAT 7.3",
  npy: "NumPy array",
  npz: "NumPy or SciPy archive",
  petsc: "PETSc binary",
};

const COUPLINGS: Record<StructureFacts["coupling"], string> = {
  symmetric: "symmetric, K = [G B; Bᵀ C]",
  skew: "skew, K = [G B; −Bᵀ C]",
  neither: "neither symmetric nor skew, K₂₁ ≠ ±K₁₂ᵀ",
  none: "none, K = [G 0; 0 C]",
};

const formatRange = ({ least, most }: Range): string =>
  [...new Set([formatNumber(least), formatNumber(most)])].join(" to ");

function describeVariable(variable: Variable, { rightHandSide }: Inspection): Row {
  const { name, kind, description = kind } = variable;
  return [name, formatShape(variable), listed(description, name === rightHandSide && "the right-hand side")];
}

function describeEmpty({ count, first }: EmptyLines, noun: string): string | false {
  const positions = first.map((line) => line - 1);
  return count > 0 && `${counted(count, noun)}: ${formatPositions(positions, count)}`;
}

function describeEntries(facts: EntryFacts): Row[] {
  const { rows, entries, storedZeros, longestRow, magnitudes, rowMaxima, columnMaxima } = facts;
  const size: Row = [
    "size",
    listed(formatMatrix(facts), storedZeros > 0 && `${formatCount(storedZeros)} of them zero`),
  ];
  const values: Row = ["values", magnitudes ? `${formatRange(magnitudes)} in magnitude` : "all zero"];
  if (!rowMaxima || !columnMaxima || Math.min(rows, facts.columns) === 1) return [size, values];
  const empty = [describeEmpty(facts.emptyRows, "row"), describeEmpty(facts.emptyColumns, "column")];
  return [
    size,
    ["rows", `${formatNumber((entries - storedZeros) / rows)} nonzeros on average, at most ${formatCount(longestRow)}`],
    values,
    ["scaling", `row maxima ${formatRange(rowMaxima)}, column maxima ${formatRange(columnMaxima)}`],
    ...(empty.some(Boolean) ? empty : ["no rows or columns"]).map((text): Row => text !== false && ["empty", text]),
  ];
}

function describeBlock(name: string, { nonzeros, symmetric, magnitudes, diagonal }: BlockFacts): Row[] {
  if (magnitudes === undefined) return [[name, "zero"]];
  const signs = Object.entries(diagonal).filter(([, count]) => count > 0);
  const kind =
    nonzeros === diagonal.positive + diagonal.negative ? "diagonal" : symmetric ? "symmetric" : "unsymmetric";
  const counts = signs.map(([sign, count]) => `${signs.length === 1 ? "all" : formatCount(count)} ${sign}`);
  return [
    [name, `${kind}, ${counted(nonzeros, "nonzero")} of magnitude ${formatRange(magnitudes)}`],
    ["", `on the diagonal: ${counts.join(", ")}`],
  ];
}

function describeSymmetry({ symmetric, symmetricPattern }: StructureFacts): Row {
  return [
    "symmetry",
    symmetric ? "symmetric" : `unsymmetric, ${symmetricPattern ? "with a symmetric pattern" : "in pattern too"}`,
  ];
}

function describeSplit({ n, m, description }: SplitFacts, { coupling, G, C }: StructureFacts): Row[] {
  if (m === 0) return [["split", description], ...describeBlock("G = K", G)];
  return [
    ["unknowns", formatUnknowns(n, m)],
    ["split", description],
    ["coupling", COUPLINGS[coupling]],
    ...describeBlock("G", G),
    ...describeBlock("C", C),
  ];
}

function describeFactor(factor: FactorFacts | undefined): Row[] {
  if (factor === undefined) return [["memory", "too little even for the analysis"]];
  const { symmetric, ordering, entries, flops, bytes } = factor;
  return [
    ["kind", `${symmetric ? "symmetric" : "LU"}, ${ordering} ordering`],
    ["size", `${counted(entries, "entry", "entries")}, ${formatNumber(flops)} operations`],
    ["memory", `${formatBytes(bytes.single)} in single precision, ${formatBytes(bytes.double)} in double`],
  ];
}

export function printInspection(page: Page, inspection: Inspection): void {
  const { file, format, variables, note, matrix, split, structure, factor, diagnostics, picture = [] } = inspection;
  page.heading(`${file} (${FORMATS[format]})`);
  if (variables.length > 1 || matrix?.source !== file) {
    page.table(variables.map((variable) => describeVariable(variable, inspection))).gap();
    if (matrix) page.heading(matrix.source);
  }
  if (note) page.paragraph(note);
  if (inspection.notes?.length) page.paragraph(inspection.notes.join(" ")).gap();
  if (matrix) page.table([...describeEntries(matrix), structure && describeSymmetry(structure)]);
  if (split && structure) {
    page.gap().heading("Structure").table(describeSplit(split, structure));
    page.gap().heading("Predicted factor").table(describeFactor(factor));
    if (diagnostics) printConvergence(page, diagnostics);
    else if (split.m > 0) page.gap().paragraph("Add --diagnostics for estimates of η and of convergence.");
  }
  if (matrix && Math.min(matrix.rows, matrix.columns) > 1) page.gap().verbatim(picture);
  page.print();
}
