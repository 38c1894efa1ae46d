import { RightHandSides } from "./right-hand-sides";
import { solveStored } from "./storage";
import { indexAt, numberAt, setNumber } from "./tree";
import { Triangle } from "./triangular-solve";

/** Writes the diagonal of U, or D, to the f64[size] at `pivots`, in the old order of the columns. It uses one lane. */
export function readPivots(rhs: RightHandSides, pivots: usize): void {
  const factor = rhs.factor;
  const tree = factor.tree;
  const inverses = rhs.lanes + rhs.firstThread;
  rhs.count = 1;
  for (let index = 0; index < tree.fronts; index++) {
    const node = tree.node(index);
    if (factor.single) solveStored<f32>(rhs, node, Triangle.Diagonal, rhs.firstThread);
    else solveStored<f64>(rhs, node, Triangle.Diagonal, rhs.firstThread);
    for (let k = 0; k < node.pivots; k++) {
      const inverse = factor.single ? <f64>numberAt<f32>(inverses, k) : numberAt<f64>(inverses, k);
      setNumber<f64>(pivots, indexAt(tree.order, node.firstPivot + k), 1 / inverse / factor.scale);
    }
  }
}
