import { lusolve, type Matrix, slu, sparse } from "mathjs";
import { StoredSystem } from "../systems/stored";
import { runTask, type SolveTask } from "./task";

/** Minimum degree on K + Kᵀ, and a threshold that favours the diagonal. */
const ORDER = 1;
const PIVOT_THRESHOLD = 0.001;

export async function run(task: SolveTask): Promise<void> {
  const system = new StoredSystem(task.folder);
  const { rows, rowStart, column, value } = system.matrix("K").transpose();
  const SparseMatrix = sparse().constructor as unknown as { fromJSON(json: object): Matrix };
  const K = SparseMatrix.fromJSON({ values: [...value], index: [...column], ptr: [...rowStart], size: [rows, rows] });
  const [b, further] = [[...system.vector("b")], [...system.vector("further")]];
  await runTask(task, () => {
    const factors = slu(K, ORDER, PIVOT_THRESHOLD);
    if (factors === null) throw new Error("the matrix is singular");
    const z = lusolve(factors, b);
    return {
      solution: () => Float64Array.from((z.valueOf() as number[][]).flat()),
      solveFurther: () => void lusolve(factors, further),
    };
  });
}
