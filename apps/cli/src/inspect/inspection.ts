import type { Format, Variable } from "@spal/io/node";
import type { Split } from "@spal/solvers";
import type { Diagnosis } from "@spal/solvers/diagnostics";
import type { EntryFacts } from "./entries";
import type { FactorFacts } from "./factor";
import type { StructureFacts } from "./structure";

export interface SplitFacts {
  readonly n: number;
  readonly m: number;
  readonly evidence: Split["evidence"];
  /** As a value of --multipliers, if they are regular. */
  readonly multipliers: string | undefined;
  readonly description: string;
}

/** What --json prints. A square matrix has all the parts; a workspace with no evident matrix has only a note. */
export interface Inspection {
  readonly file: string;
  readonly format: Format;
  readonly variables: readonly Variable[];
  readonly note?: string;
  /** How a text was read. */
  readonly notes?: readonly string[];
  readonly matrix?: EntryFacts & { readonly source: string };
  readonly rightHandSide?: string;
  readonly split?: SplitFacts;
  readonly structure?: StructureFacts;
  readonly factor?: FactorFacts;
  readonly diagnostics?: Diagnosis;
  readonly picture?: readonly string[];
}
