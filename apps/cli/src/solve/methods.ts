import type * as Solvers from "@spal/solvers";
import { chooseBackend } from "../backend";
import { flagOf } from "../flags/values";
import { UsageError } from "../status";
import { alternatives } from "../terminal/format";
import type { SolveFlags } from "./flags";

type Flag = keyof SolveFlags;

const FACTOR = ["ordering", "precision", "memoryLimit", "backend"] as const;
const INEXACT = ["omega", "Q", "delta", "norm", "beta"] as const;
const ITERATIVE = ["preconditioner", "maxInnerSteps"] as const;

/** The flags of each method, beyond those that all take. Each has the name of the library's option. */
export const METHOD_FLAGS: Record<Solvers.Method, readonly Flag[]> = {
  auto: FACTOR,
  spal: ["omega", "Q", ...FACTOR],
  inexact: [...INEXACT, "inner"],
  spalbb: [...INEXACT, "stepRule", ...ITERATIVE],
  uzawa: ["gamma", "rho", "Q", ...FACTOR],
  gmres: ["restart", "preconditioner"],
  bicgstab: ["preconditioner"],
};

interface InnerChoice {
  /** The flags that go to the inner solver and not to the method. */
  readonly flags: readonly Flag[];
  /** The library is an argument so that this table can serve `--help` without loading it. */
  create(library: typeof Solvers, options: object): Solvers.InnerSolver;
}

const gradient = (stepRule: Solvers.StepRule): InnerChoice => ({
  flags: ITERATIVE,
  create: (library, options) => library.barzilaiBorwein({ ...options, stepRule }),
});

/** The values of --inner. */
export const INNER_SOLVERS: Record<string, InnerChoice> = {
  bb2: gradient("bb2"),
  bb1: gradient("bb1"),
  "minimal-gradient": gradient("minimal-gradient"),
  gmres: { flags: [...ITERATIVE, "restart"], create: (library, options) => library.innerGmres(options) },
  bicgstab: { flags: ITERATIVE, create: (library, options) => library.innerBicgstab(options) },
  factorization: { flags: FACTOR, create: (library, options) => library.factorization(options) },
};

/** The built-in solver that --inner names, if it does not name a file. */
const builtIn = (inner = ""): InnerChoice | undefined =>
  Object.hasOwn(INNER_SOLVERS, inner) ? INNER_SOLVERS[inner] : undefined;

/** Refuses a flag that the chosen method would have to ignore, and says what it goes with. */
export function checkMethodFlags(flags: SolveFlags): void {
  const { method, inner } = flags;
  const innerFlags = (method === "inexact" && builtIn(inner)?.flags) || [];
  const accepted = [...METHOD_FLAGS[method], ...innerFlags];
  for (const flag of Object.values(METHOD_FLAGS).flat()) {
    if (flags[flag] === undefined || accepted.includes(flag)) continue;
    const takers = [
      ...Object.entries(METHOD_FLAGS).flatMap(([name, own]) => (own.includes(flag) ? [name] : [])),
      ...Object.entries(INNER_SOLVERS).flatMap(([name, own]) =>
        own.flags.includes(flag) ? [`inexact --inner ${name}`] : [],
      ),
    ];
    const chosen = `--method ${method}${method === "auto" ? ", the default" : ""}`;
    throw new UsageError(`${flagOf(flag)} does not apply to ${chosen}. It goes with --method ${alternatives(takers)}.`);
  }
  if (flags.overlap !== undefined && !flags.mpi) throw new UsageError("--overlap goes with --mpi.");
  if (flags.backend !== undefined && flags.mpi) throw new UsageError("--backend does not go with --mpi.");
  if (flags.beta !== undefined && flags.norm !== "P") throw new UsageError("--beta goes with --norm P.");
}

/** Without the keys that have no value, so that a flag left out is to the library an option left out. */
export const given = <Fields extends object>(fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;

/** The library's options for flags that have passed the check. Q and a plug-in come from their files. */
export function solveOptions(
  library: typeof Solvers,
  flags: SolveFlags,
  Q?: Solvers.Weight,
  plugIn?: Solvers.InnerSolver,
): Solvers.SolveOptions {
  const optionOf = (name: Flag): unknown =>
    name === "backend" && !flags.mpi ? chooseBackend(flags.backend) : flags[name];
  const pick = (names: readonly Flag[]): object =>
    given(Object.fromEntries(names.map((name) => [name, optionOf(name)])));
  const inner = builtIn(flags.inner);
  if (flags.inner !== undefined && (plugIn ?? inner) === undefined) {
    throw new UsageError(`--inner ${flags.inner}: A module is loaded only by a solve in one process.`);
  }
  return given({
    ...pick(["method", "maxIterations", "timeLimit", "threads", ...METHOD_FLAGS[flags.method]]),
    tolerance: flags.tol,
    inner: plugIn ?? inner?.create(library, pick(inner.flags)),
    Q,
  }) as Solvers.SolveOptions;
}
