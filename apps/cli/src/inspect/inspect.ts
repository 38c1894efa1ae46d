import { FileError, type MatrixFile } from "@spal/io/node";
import type { CsrMatrix } from "@spal/kernels";
import { findSplit } from "@spal/solvers";
import { arrangeBlocks, assemble, holdsBlocks, layOutBlocks, readWorkspaceBlocks } from "../files/blocks";
import { describeEmptiness } from "../files/emptiness";
import { readMultipliers } from "../files/multipliers";
import { findVariable, mirror, Reader, readMatrix } from "../files/reader";
import { UsageError } from "../status";
import { formatShape, toJson } from "../terminal/format";
import { Page } from "../terminal/page";
import { formatSplit, multipliersFlag } from "../terminal/split";
import type { Terminal } from "../terminal/terminal";
import { checkDiagnosticFlags, estimateConvergence, spellInfinities } from "./convergence";
import { examineEntries } from "./entries";
import { predictFactor } from "./factor";
import type { InspectFlags } from "./flags";
import type { Inspection } from "./inspection";
import { drawPattern } from "./picture";
import { printInspection } from "./report";
import { examineStructure } from "./structure";

interface Subject {
  readonly value: CsrMatrix;
  readonly source: string;
  /** For blocks, how many multipliers they have. */
  readonly last?: number;
}

/** The matrix that `spal solve` would take from the file, or the reason why there is none. */
async function readSubject(file: MatrixFile): Promise<Subject | string> {
  const B = findVariable(file, "B");
  if (holdsBlocks(file) && B?.rows !== B?.columns) {
    const stored = await readWorkspaceBlocks(file);
    const layout = layOutBlocks(stored, undefined);
    return { value: assemble(arrangeBlocks(stored, layout)), source: layout.notation, last: layout.m };
  }
  try {
    await file.findMatrix();
  } catch (error) {
    const { selected, variables } = file;
    const isMisnamed = selected !== undefined && !variables.some(({ name }) => name.startsWith(`${selected}.`));
    if (!(error instanceof FileError) || isMisnamed) throw error;
    if (error.option !== "variable") return "None of the variables is a real matrix.";
    return `Several variables could be the matrix. To inspect one, name it as ${file.name}:VARIABLE.`;
  }
  // Bare text is read as it is for a solve, if it can be square.
  return readMatrix(file, undefined, { square: true });
}

async function inspect(flags: InspectFlags, { progress }: Terminal): Promise<Inspection> {
  const reader = new Reader(flags, progress);
  const file = await reader.open(flags.file);
  const listing = { file: file.name, format: file.format, variables: file.variables };
  const subject = await readSubject(file);
  if (typeof subject === "string") return { ...listing, note: subject };

  progress.show("Analysing");
  const { source, last } = subject;
  if (flags.symmetric && (last !== undefined || subject.value.rows !== subject.value.columns)) {
    throw new UsageError("--symmetric needs one square matrix.");
  }
  const { value: K } = flags.symmetric ? mirror(subject) : subject;
  const emptiness = K.rows === K.columns ? describeEmptiness(K.rows, [K]) : undefined;
  if (emptiness !== undefined) return { ...listing, note: emptiness };
  const general = { ...listing, notes: file.notes, matrix: { source, ...examineEntries(K) } };
  const picture = drawPattern(K);
  if (K.rows !== K.columns || K.rows === 0) {
    const flag = (["multipliers", "omega", "diagnostics"] as const).find((name) => flags[name]);
    if (flag) throw new UsageError(`--${flag} needs a square matrix, not one of ${formatShape(K)}.`);
    return { ...general, picture };
  }
  const named = await readMultipliers(reader, flags.multipliers ?? (last === undefined ? last : { last }), K.rows);
  const split = findSplit({ K, multipliers: named?.multipliers });
  const factor = predictFactor(K, split);
  return {
    ...general,
    rightHandSide: last === undefined ? (await file.findRightHandSide().catch(() => undefined))?.name : undefined,
    split: {
      n: split.primal.length,
      m: split.multipliers.length,
      evidence: split.evidence,
      multipliers: multipliersFlag(split),
      description: formatSplit(split, flags.multipliers ? named?.description : "from the blocks"),
    },
    structure: examineStructure(K, split),
    factor,
    diagnostics: await estimateConvergence(K, split, factor, flags),
    picture,
  };
}

export async function inspectCommand(flags: InspectFlags, terminal: Terminal): Promise<void> {
  checkDiagnosticFlags(flags);
  const inspection = await inspect(flags, terminal);
  if (flags.json) terminal.write(toJson({ ...inspection, diagnostics: spellInfinities(inspection.diagnostics) }));
  else printInspection(new Page(terminal), inspection);
}
