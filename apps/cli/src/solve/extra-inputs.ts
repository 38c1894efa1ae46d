// The files that a method may take beside the system.
import type { Weight } from "@spal/solvers";
import { type Reader, readColumnsAs, readMatrix, refuseFile, type Sourced } from "../files/reader";
import { UsageError } from "../status";
import { counted, formatShape } from "../terminal/format";
import type { System, Task } from "./system";

/** The value of --Q: an m×m matrix, its diagonal, or the pressure mass matrix of a generated problem. */
export async function readWeight(reader: Reader, path: string, { m, problem }: System): Promise<Weight> {
  if (path === "pressure-mass") {
    if (problem === undefined) throw new UsageError("--Q pressure-mass goes with --problem.");
    return problem.pressureMass;
  }
  const { value: Q, source } = await readMatrix(await reader.open(path), "Q", { size: m });
  if (Q.rows === m && Q.columns === m) return Q;
  if (Q.rows === m && Q.columns === 1) return Q.apply([1]);
  if (Q.rows === 1 && Q.columns === m) return Q.applyTranspose([1]);
  return refuseFile(source, `Q must be ${m} × ${m}, or a diagonal of length ${m}, but is ${formatShape(Q)}.`);
}

/** Pairs each right-hand side with its initial guess. A single guess serves them all. */
export async function readTasks(
  reader: Reader,
  guessPath: string | undefined,
  system: Pick<System, "rightHandSides" | "n" | "m">,
): Promise<Task[]> {
  const { rightHandSides, n, m } = system;
  if (guessPath === undefined) return rightHandSides.map((b) => ({ b }));
  return pairWithGuesses(rightHandSides, await readColumnsAs(reader, guessPath, "z", n + m));
}

export function pairWithGuesses(rightHandSides: readonly Float64Array[], read: Sourced<Float64Array[]>): Task[] {
  const { value: guesses, source } = read;
  if (guesses.length !== 1 && guesses.length !== rightHandSides.length) {
    refuseFile(source, `It holds ${guesses.length} guesses for ${counted(rightHandSides.length, "right-hand side")}.`);
  }
  return rightHandSides.map((b, k) => ({ b, initialGuess: guesses[k] ?? guesses[0] }));
}
