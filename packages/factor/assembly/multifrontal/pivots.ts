import { entryAddress } from "@spal/kernels/assembly/dense/layout";
import { Factor } from "./factor";
import { indexAt, setNumber } from "./tree";

/** Writes the diagonal of U, or D, to the f64[size] at `pivots`, in the old order of the columns. */
export function readPivots(factor: Factor, pivots: usize): void {
  const tree = factor.tree;
  for (let index = 0; index < tree.fronts; index++) {
    const node = tree.node(index);
    const U = factor.upper + node.factorOffset;
    for (let k = 0; k < node.pivots; k++) {
      const inverse = factor.single
        ? <f64>load<f32>(entryAddress<f32>(U, node.pivots, k, k))
        : load<f64>(entryAddress<f64>(U, node.pivots, k, k));
      setNumber<f64>(pivots, indexAt(tree.order, node.firstPivot + k), 1 / inverse / factor.scale);
    }
  }
}
