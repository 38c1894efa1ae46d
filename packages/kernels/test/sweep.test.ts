import { Basis, op, VectorSpace } from "@spal/kernels";
import { expect, test } from "vitest";

function orthogonalize(threads, count) {
  const space = new VectorSpace(40_003, { threads });
  const basis = new Basis(space, count);
  for (let j = 0; j < count; j++) basis.at(j).randomize(j + 1);
  const w = space.vector().randomize(99);
  const projections = space.run(basis.project(w, count));
  const [square] = space.run(basis.addCombination(w, projections, count), op.dot(w, w));
  const entries = w.toArray().join();
  space.dispose();
  return { projections, square, entries };
}

test.each([1, 4, 7, 37])("one thread sweeps a basis of %i long vectors with the bits of two", (count) => {
  expect(orthogonalize(1, count)).toEqual(orthogonalize(2, count));
});
