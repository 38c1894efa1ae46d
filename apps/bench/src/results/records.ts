// What is measured, as results.json holds it. Records are raw: every median and ratio is computed from them anew.

export interface SystemLabel {
  readonly id: string;
  readonly name: string;
  readonly n: number;
  readonly m: number;
  readonly entries: number;
  /** The generated problem, or the family of the corpus. It is missing for a system from a file. */
  readonly problem?: string;
  /** Of a generated problem. */
  readonly level?: number;
  readonly viscosity?: number;
  /** Of a system of the corpus. The seed is missing where the system came ready-made. */
  readonly size?: string;
  readonly seed?: number;
}

/** One run of one method in the paper's tables. */
export interface PaperRecord {
  readonly kind: "paper";
  readonly system: SystemLabel;
  readonly method: "bicgstab" | "gmres" | "spalbb" | "inexact" | "default";
  /** The restart length, or ω. */
  readonly parameter?: number | "auto";
  readonly inner?: string;
  readonly threads: number;
  readonly converged: boolean;
  readonly reason: string;
  readonly outer?: number;
  readonly total?: number;
  readonly seconds?: number;
  readonly residual?: number;
  /** A sample of the pairs (step, relative residual). */
  readonly history: readonly (readonly [number, number])[];
}

/** What a solver's process says about its run. */
export interface RunFigures {
  /** For the first solve of a process: the cold time. */
  readonly seconds?: number;
  /** For one more right-hand side. */
  readonly furtherSeconds?: number;
  /** For the whole solve again, analysis included, in the same process. */
  readonly warmSeconds?: number;
  /** For new values in the same pattern: the numeric factorization and the solve. */
  readonly updateSeconds?: number;
  /** Why a timing after the first solve has no figure. */
  readonly failures?: Partial<Record<"further" | "warm" | "update", string>>;
  readonly peakBytes?: number;
  readonly iterations?: number;
  /** Whether SPAL did without a complete factor. */
  readonly iterative?: boolean;
  /** Of SPAL's factor. */
  readonly factorBytes?: number;
  readonly factorOperations?: number;
  /** What the solver chose, or why it gave no solution. */
  readonly note?: string;
}

/** One solve in a new process. */
export interface PeerRecord extends RunFigures {
  readonly kind: "peers";
  readonly system: SystemLabel;
  readonly peer: string;
  readonly configuration: string;
  /** "screening", or a name for the set of configurations that took turns. */
  readonly heat: string;
  readonly round: number;
  readonly cores: number;
  readonly tolerance: number;
  readonly timeLimit: number;
  /** The options that SPAL was given in this race, as JSON, if it was not the default solve. */
  readonly options?: string;
  readonly status: "solved" | "inaccurate" | "time limit" | "failed" | "missing";
  readonly residual?: number;
}

/** One round of short runs in turn: seconds for each step, by the name of the run. */
export interface StepsRecord {
  readonly kind: "steps";
  readonly system: SystemLabel;
  readonly threads: number;
  /** The storage with which PETSc's product was fastest, or why PETSc did not run. */
  readonly petsc: string;
  readonly seconds: Readonly<Record<string, number>>;
}

/** One round of a kernel and of the loop that measures its bound. */
export interface KernelRecord {
  readonly kind: "kernels";
  readonly kernel: string;
  readonly size: string;
  readonly threads: number;
  readonly unit: "GB/s" | "Gflop/s";
  readonly seconds: number;
  readonly rate: number;
  readonly bound: number;
}

/** One round of reading a Matrix Market file, each reader in a new process. */
export interface ReadingRecord {
  readonly kind: "reading";
  readonly system: SystemLabel;
  readonly bytes: number;
  readonly ours: RunFigures;
  readonly scipy: RunFigures;
}

/** One assembly of a problem and one solve of it, each in a new process. */
export interface AssemblyRecord {
  readonly kind: "assembly";
  readonly system: SystemLabel;
  readonly assembly: RunFigures;
  readonly solve: RunFigures;
}

export type Measurement = PaperRecord | PeerRecord | StepsRecord | KernelRecord | ReadingRecord | AssemblyRecord;

export const KINDS = ["paper", "peers", "steps", "kernels", "reading", "assembly"] as const;

export interface Environment {
  /** A digest of the library's built code. */
  readonly build: string;
  readonly processor: string;
  readonly cores: number;
  readonly memoryBytes: number;
  readonly platform: string;
  readonly node: string;
  /** The versions of the native peers, and the BLAS kernel that they ran on. */
  readonly peers?: string;
  readonly command: string;
}

export interface Entry {
  /** Names the measurement with all its settings. Of two entries with one key, the later counts. */
  readonly key: string;
  readonly date: string;
  readonly environment: Environment;
  readonly record: Measurement;
}

export const ofKind = <Kind extends Measurement["kind"]>(
  records: readonly Measurement[],
  kind: Kind,
): Extract<Measurement, { kind: Kind }>[] =>
  records.filter((record): record is Extract<Measurement, { kind: Kind }> => record.kind === kind);

export const unknowns = ({ n, m }: SystemLabel): number => n + m;
