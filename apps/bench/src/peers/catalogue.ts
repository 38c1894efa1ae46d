import { InputError } from "@spal/kernels";
import { OPTIONAL_LIBRARIES, type Requirement } from "../processes/python";
import type { SystemFacts } from "../systems/stored";

/** A peer with its settings. The name is the peer's, then the words that python/ reads, joined by hyphens. */
export interface Configuration {
  readonly peer: string;
  readonly name: string;
  readonly words: readonly string[];
}

interface Peer {
  readonly title: string;
  /** Every one of these is screened. */
  readonly bases: readonly (readonly string[])[];
  /** Each of these is then added to the best so far, with ranks and without, and stays if it helps. */
  readonly extras: readonly string[];
  /** A peer may have these in place of bases: one word from each list. Each list is screened on the best so far. */
  readonly settings?: readonly (readonly string[])[];
  readonly needs: readonly Requirement[];
}

const SCHUR_ESTIMATES = ["mass", "lsc", "selfp", "jacobi"];

const withRanks = (bases: string[][]): string[][] => bases.flatMap((words) => [[...words, "ranks"], words]);

export const PEERS: Readonly<Record<string, Peer>> = {
  libmumps: {
    title: "Tuned MUMPS",
    bases: [],
    extras: [],
    settings: [
      ["single", "double"],
      ["metis", "amf", "qamd"],
      ["ranks", "threads", "serial"],
    ],
    needs: ["libmumps"],
  },
  ldl: { title: "AMD + LDL", bases: [[]], extras: [], needs: ["libldl"] },
  mumps: {
    title: "MUMPS",
    bases: withRanks(["amf", "amd", "qamd", "pord", "scotch", "metis"].map((ordering) => [ordering])),
    extras: ["symmetric", "threads", "lax", "nullpivots"],
    needs: ["petsc", "mumps"],
  },
  umfpack: { title: "UMFPACK", bases: [["diagonal"], ["auto"]], extras: ["threads"], needs: ["petsc", "umfpack"] },
  superlu: { title: "SciPy SuperLU", bases: [["colamd"], ["diagonal"]], extras: [], needs: [] },
  fieldsplit: {
    title: "PETSc field split",
    bases: withRanks(["hypre", "gamg"].flatMap((multigrid) => SCHUR_ESTIMATES.map((schur) => [multigrid, schur]))),
    extras: ["aggressive"],
    needs: ["petsc"],
  },
  gmres: { title: "PETSc GMRES", bases: withRanks([["ilu"], ["plain"]]), extras: [], needs: ["petsc"] },
  bicgstab: { title: "PETSc BiCGSTAB", bases: withRanks([["ilu"], ["plain"]]), extras: [], needs: ["petsc"] },
  mathjs: { title: "math.js", bases: [[]], extras: [], needs: [] },
};

export const configuration = (peer: string, words: readonly string[]): Configuration => ({
  peer,
  name: [peer, ...words].join("-"),
  words,
});

export const SPAL = configuration("spal", []);

/** The ways in which SPAL can enter a race, each with what it is called. */
export const VARIANTS = {
  default: "The default solve",
  blas: "The solve with the BLAS",
  iterate: "The solve made to iterate",
  factor: "The solve made to factor",
} as const;

export type Variant = keyof typeof VARIANTS;

export const spalAs = (variant: Variant): Configuration =>
  variant === "default" ? SPAL : configuration(SPAL.peer, [variant]);

export const variantOf = (name: string): Variant => (name.split("-")[1] ?? "default") as Variant;

/** Whether this stands for all of a peer's configurations. */
export const isOpen = ({ peer, words }: Configuration): boolean =>
  words.length === 0 && (PEERS[peer].bases.length > 1 || PEERS[peer].settings !== undefined);

export const peerTitle = (peer: string): string => (peer === SPAL.peer ? "SPAL" : (PEERS[peer]?.title ?? peer));

/** "mumps" asks for a screening of all that peer's configurations, and "mumps-amf-ranks" for that one alone. */
export function parsePeer(name: string): Configuration {
  const [peer, ...words] = name.split("-");
  if (!Object.hasOwn(PEERS, peer)) {
    throw new InputError("peers", `There is no peer "${peer}". Choose from ${Object.keys(PEERS).join(", ")}.`);
  }
  const { bases, extras, settings } = PEERS[peer];
  if (settings !== undefined && words.length > 0) {
    if (words.length === settings.length && settings.every((list, k) => list.includes(words[k]))) {
      return configuration(peer, words);
    }
    const lists = settings.map((list) => list.join("|")).join(", then ");
    throw new InputError("peers", `There is no configuration "${name}". Choose from ${lists}, after "${peer}".`);
  }
  const base = words.filter((word) => !extras.includes(word)).join("-");
  if (words.length > 0 && !bases.some((known) => known.join("-") === base)) {
    const names = bases.map((known) => configuration(peer, known).name).join(", ");
    const endings = extras.length > 0 ? `, with any of the endings -${extras.join(", -")}` : "";
    throw new InputError("peers", `There is no configuration "${name}". Choose from ${names}${endings}.`);
  }
  return configuration(peer, words);
}

export function needsOf({ peer, words }: Configuration): Requirement[] {
  if (peer === SPAL.peer || peer === "mathjs") return [];
  const needs: Requirement[] = ["scipy", ...PEERS[peer].needs];
  if (words.includes("ranks")) needs.push("mpi");
  if (peer !== "libmumps") return [...needs, ...OPTIONAL_LIBRARIES.filter((library) => words.includes(library))];
  if (words.includes("metis")) needs.push("libmetis");
  if (words.includes("ranks")) needs.push("libmumps-mpi", "mpi4py");
  return needs;
}

/** Whether the configuration makes sense for the system, on no more than the cores that SPAL gets. */
export function applies({ peer, words }: Configuration, facts: SystemFacts, cores: number): boolean {
  const has = (word: string): boolean => words.includes(word);
  if (Number(has("ranks")) + Number(has("threads")) > Math.min(cores - 1, 1)) return false;
  if ((has("symmetric") || peer === "ldl") && !facts.symmetric) return false;
  if (has("mass") && !("pressureMass" in facts.shapes)) return false;
  // A file or a system of the corpus may be singular in ways that pinning one multiplier does not mend.
  if (has("nullpivots") && !facts.floating && facts.label.level !== undefined) return false;
  return peer !== "fieldsplit" || facts.label.m > 0;
}
