// Uses @spal/kernels with nothing else installed.
import assert from "node:assert/strict";
import { CsrMatrix, op, VectorSpace } from "@spal/kernels";

const A = CsrMatrix.fromDense([
  [2, 1],
  [0, 3],
]);
const space = new VectorSpace(2);
const [x, y] = [space.vector().set([1, 2]), space.vector()];
const [xAx] = space.run(op.product(y, space.operator(A), x), op.dot(x, y));
assert.deepEqual([...y.toArray(), xAx], [4, 6, 16]);
space.dispose();
