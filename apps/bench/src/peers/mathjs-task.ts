import { lusolve, type Matrix, slu, sparse } from "mathjs";
import { type Equations, withNewValues } from "../systems/new-values";
import { StoredSystem } from "../systems/stored";
import { runTask, type Solved, type SolveTask } from "./task";

/** Minimum degree on K + Kᵀ, and a threshold that favours the diagonal. */
const ORDER = 1;
const PIVOT_THRESHOLD = 0.001;

function convert({ K, b }: Equations): { K: Matrix; b: number[] } {
  const { rows, rowStart, column, value } = K.transpose();
  const SparseMatrix = sparse().constructor as unknown as { fromJSON(json: object): Matrix };
  const json = { values: [...value], index: [...column], ptr: [...rowStart], size: [rows, rows] };
  return { K: SparseMatrix.fromJSON(json), b: [...b] };
}

export async function run(task: SolveTask): Promise<void> {
  const system = new StoredSystem(task.folder);
  const given = convert({ K: system.matrix("K"), b: system.vector("b") });
  const further = [...system.vector("further")];
  function solve({ K, b }: typeof given): Solved {
    const factors = slu(K, ORDER, PIVOT_THRESHOLD);
    if (factors === null) throw new Error("the matrix is singular");
    const z = lusolve(factors, b);
    return {
      solution: () => Float64Array.from((z.valueOf() as number[][]).flat()),
      solveFurther: () => void lusolve(factors, further),
      // math.js keeps no analysis.
      takeValues(changed: boolean) {
        const next = changed ? convert(withNewValues(system)) : given;
        return () => solve(next).solution;
      },
    };
  }
  await runTask(task, () => solve(given));
}
