// The flags of `spal solve`, as the parser and --help know them.
import { type Command, Option } from "commander";
import * as shared from "../flags/shared";
import * as value from "../flags/values";
import { INNER_SOLVERS, METHOD_FLAGS } from "./methods";

const USAGE = `FILE [--rhs FILE] [options]
       spal solve --G FILE --B FILE [--C FILE] [--f FILE --g FILE | --rhs FILE]
       spal solve --problem NAME --level L --nu NU [options]`;

const EXAMPLES = `
Files are recognised by their content: Matrix Market, Harwell-Boeing, MAT,
Octave, NumPy, PETSc, FreeFem, hypre, JSON, literals, bare text or a .tar.gz of
the SuiteSparse Collection, all also gzipped. FILE:NAME picks a variable, and -
is standard input.

Examples:
  spal solve K.mtx --rhs b.mtx --tol 1e-10 --out z.mtx
  spal solve data.mat:Problem.A --json
  spal solve --G data.mat:A --B data.mat:B --rhs b.txt
  spal solve K.mtx --multipliers last:289 --method spalbb --omega 0.01
  spal solve --problem step --level 5 --nu 0.05 --out step.vtu

Exit status: 0 converged, 1 not converged, 2 bad input or usage, 3 internal error.`;

const choice = (flags: string, description: string, choices: string[]): Option =>
  new Option(flags, description).choices(choices);

function addSystemFlags(command: Command): void {
  command
    .optionsGroup("One matrix, K z = b:")
    .option(
      "--rhs <file>",
      "b, or several as columns, or ones for K·1 (default: the one stored with K, or else K·1)",
      value.path,
    )
    .addOption(shared.multipliersOption())
    .option("--symmetric", "K, or each of G and C, is stored as one triangle: mirror it")
    .optionsGroup("Blocks:")
    .option("--G <file>", "n × n", value.path)
    .option("--B <file>", "n × m means [G B; −Bᵀ C], and m × n means [G Bᵀ; B C]", value.path)
    .option("--C <file>", "m × m (default: 0)", value.path)
    .option("--f <file>", "the first n rows of the right-hand side; --rhs takes f and g stacked", value.path)
    .option("--g <file>", "its last m rows", value.path)
    .addOption(choice("--form <form>", "the sign of the lower left block; a square B needs it", ["skew", "symmetric"]))
    .optionsGroup("A generated problem:")
    .option("--problem <name>", shared.PROBLEM_NAMES);
  shared.addProblemFlags(command);
}

function addMethodFlags(command: Command): void {
  const innerNames = Object.keys(INNER_SOLVERS);
  const orderings = ["auto", "minimum-degree", "minimum-fill", "nested-dissection", "natural"];
  command
    .optionsGroup("Method:")
    .addOption(choice("--method <name>", "how to solve", Object.keys(METHOD_FLAGS)).default("auto"))
    .option("--omega <W|auto>", "spal, inexact, spalbb: ω in M = K + diag(0, ωQ)", value.positiveOrAuto)
    .option(
      "--Q <file>",
      "spal, inexact, spalbb, uzawa: Q or its diagonal, or pressure-mass with --problem (default: I)",
      value.path,
    )
    .option(
      "--delta <D|auto>",
      "inexact, spalbb: the inner accuracy δ (default: 0.5 with a numeric ω, else auto)",
      value.fractionOrAuto,
    )
    .addOption(choice("--norm <norm>", "inexact, spalbb: the norm that δ refers to", ["2", "P"]))
    .option("--beta <BETA>", "with --norm P: β in P = diag(I, βQ⁻¹) (default: 1)", value.positive)
    .option(
      "--inner <name|file>",
      `inexact: ${innerNames.join(", ")}, or a module such as ./my-solver.js`,
      value.nameOrModule(innerNames),
    )
    .addOption(choice("--step-rule <rule>", "spalbb: the step length", ["bb2", "bb1", "minimal-gradient"]))
    .addOption(
      choice("--preconditioner <name>", "spalbb, gmres, bicgstab, iterative --inner", [
        "diagonal",
        "incomplete-lu",
        "block-triangular",
      ]),
    )
    .option("--max-inner-steps <N>", "spalbb, iterative --inner: the limit on one inner solve", value.wholeNumber(1))
    .option("--gamma <GAMMA>", "uzawa: the penalty γ in G + BQ⁻¹Bᵀ/γ", value.positive)
    .option("--rho <RHO>", "uzawa: y moves by Q⁻¹(Bᵀx + g)/ρ (default: γ)", value.positive)
    .option("--restart <R>", "gmres, --inner gmres: the steps in a cycle (default: 30)", value.wholeNumber(1))
    .optionsGroup("Factorization (auto, spal, uzawa, --inner factorization):")
    .addOption(choice("--ordering <name>", "the fill-reducing ordering", orderings))
    .addOption(choice("--precision <name>", "of the factor; the solution is double", ["auto", "single", "double"]))
    .addOption(
      choice("--backend <name>", "auto takes the system's BLAS where it is found and pays", ["auto", "wasm", "blas"]),
    )
    .option("--memory-limit <size>", "the most that it may take, such as 500M or 2G", value.bytes);
}

export function defineSolve(command: Command): Command {
  const steps = value.wholeNumber(0, Number.MAX_SAFE_INTEGER);
  command
    .summary("solve a system from files, or a generated one")
    .description("Solve a system, given as one matrix, as blocks or by the name of a problem.")
    .usage(USAGE)
    .argument("[FILE]", "the whole matrix K, with its unknowns in any order", value.path)
    .addHelpText("after", EXAMPLES)
    .option("--tol <T>", "the bound on ‖b − Kz‖ / ‖b‖ (default: 1e-8)", value.nonNegative)
    .option("--max-iterations <N>", "the limit on all steps, inner ones included (default: 100000)", steps)
    .option("--time-limit <seconds>", "checked between steps and while factoring", value.nonNegative)
    .option("--transpose", "solve Kᵀz = b")
    .option("--initial-guess <file>", "where to start, such as an earlier --out (default: 0)", value.path)
    .addOption(shared.threadsOption())
    .option(
      "--out <file>",
      "write z as .mtx, .mat, .npy, .npz, .txt or .csv, or print it with -; a problem's fields as .vtu",
      value.path,
    )
    .option("--json", "print one JSON object in place of the report");
  addSystemFlags(command);
  addMethodFlags(command);
  command
    .optionsGroup("Several processes (mpirun -np 4 spal solve K.mtx --mpi):")
    .option("--mpi", "divide the rows among the ranks of an MPI job")
    .option("--no-mpi", "each process of a job solves a system of its own")
    .option(
      "--overlap <layers>",
      "factor each rank's part with this overlap (Schwarz), in place of multigrid",
      value.wholeNumber(0),
    );
  return shared.addReadingFlags(command);
}
