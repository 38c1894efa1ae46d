import { sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";

/**
 * Oseen flow in a closed box of side^dimensions cells, on a staggered grid. The pressure is free up to a constant.
 * The velocity on the upper face of the last cell is a boundary value, with a row of the identity.
 */
export function boxFlow(side, dimensions, wind = 0.1) {
  const cells = side ** dimensions;
  const strides = Array.from({ length: dimensions }, (_, axis) => side ** axis);
  const isLast = (cell, stride) => Math.floor(cell / stride) % side === side - 1;
  const eachFace = (visit) => {
    for (const [axis, normal] of strides.entries()) {
      for (let cell = 0; cell < cells; cell++) visit(axis * cells + cell, cell, normal);
    }
  };
  const n = dimensions * cells;
  const G = sparse(n, n, (add) =>
    eachFace((face, cell, normal) => {
      add(face, face, isLast(cell, normal) ? 1 : 2 * dimensions);
      for (const stride of strides) {
        if (isLast(cell, normal) || isLast(cell, stride) || isLast(cell + stride, normal)) continue;
        add(face, face + stride, -1 + wind);
        add(face + stride, face, -1 - wind);
      }
    }),
  );
  const B = sparse(n, cells, (add) =>
    eachFace((face, cell, normal) => {
      if (isLast(cell, normal)) return;
      add(face, cell, -1);
      add(face, cell + normal, 1);
    }),
  );
  return { G, B, f: randomVector(n, random(1)), g: new Float64Array(cells) };
}
