import { type BlockSystem, CsrMatrix, type SolveAsyncOptions, type SolveResult, solveAsync } from "@spal/solvers";
import type { Pattern } from "./workshop/pattern";
import type { Source } from "./workshop/tasks";
import { Workshop } from "./workshop/workshop";

/** A system that has been generated or read, and the worker that did so. */
export interface Subject {
  readonly source: Source;
  readonly description: string;
  readonly pattern: Pattern | undefined;
  readonly workshop: Workshop;
  solve(options: SolveAsyncOptions): Promise<SolveResult>;
}

export async function loadSubject(
  source: Source,
  signal: AbortSignal,
  onStage: (stage: string) => void,
): Promise<Subject> {
  const workshop = new Workshop();
  const close = (): void => workshop.close(signal.reason);
  signal.addEventListener("abort", close);
  try {
    const { system: cloned, description, pattern } = await workshop.run("load", source, onStage);
    const fields = Object.entries(cloned).map(([key, field]) => [
      key,
      "rowStart" in field ? CsrMatrix.fromCsr(field) : field,
    ]);
    const system: BlockSystem = Object.fromEntries(fields);
    return { source, description, pattern, workshop, solve: (options) => solveAsync(system, options) };
  } catch (error) {
    close();
    throw error;
  } finally {
    signal.removeEventListener("abort", close);
  }
}

/** All the unknowns: in the order of the file, or x followed by y. */
export function unknownsOf(result: SolveResult & { z?: Float64Array }): Float64Array {
  if (result.z !== undefined) return result.z;
  const z = new Float64Array(result.x.length + result.y.length);
  z.set(result.x);
  z.set(result.y, result.x.length);
  return z;
}
