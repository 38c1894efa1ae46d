import { blockTriangularInverse, multigridInverse, storeMatrix } from "@spal/factor";
import { CsrMatrix, InputError } from "@spal/kernels";
import { heap, startWorkers, threadsStarted } from "@spal/kernels/wasm";
import { fgmres } from "@spal/krylov";
import { describe, expect, test } from "vitest";
import { kept } from "../../../../test/kept";
import { eachEntry, relativeError, times } from "../../../../test/linear-algebra";
import { assemble, convectionDiffusion, sparse } from "../../../../test/matrices";
import { random, randomVector } from "../../../../test/random";
import { repeated } from "./helpers";
import { boxMesh, coordinatesOf, elasticity, translationsOf } from "./meshes";

const coarsestSize = 120;

/** The steps that FGMRES takes to 1e-8, for an answer whose error is checked. */
function stepsWith(A, P) {
  const z = randomVector(A.rows, random(3));
  const result = fgmres({ A, b: A.apply(z) }, { preconditioner: { bind: () => P }, restart: 200, tolerance: 1e-11 });
  expect(relativeError(result.x, z)).toBeLessThan(1e-4);
  return result.totalIterations;
}
const steps = (A, options = {}) => stepsWith(A, kept(multigridInverse(A, { coarsestSize, ...options })));
const componentsOf = (A) => kept(storeMatrix(A)).components;

const clamped = ([x]) => x === 0;
const beam = boxMesh([40, 3, 3]);
const plate = boxMesh([48, 48]);
const inclusions = {
  modulus: (place) => (place.every((entry) => entry % 12 >= 3 && entry % 12 < 9) ? 1e4 : 1),
  fixed: (place) => place.some((entry) => entry % 48 === 0),
};

describe.each([
  ["a slender beam", beam, elasticity(beam, { fixed: clamped })],
  ["a plate with sixteen stiff inclusions", plate, elasticity(plate, inclusions)],
])("%s", (_, mesh, A) => {
  test("needs rotations, and the matrix gives them nearly as well as the coordinates do", () => {
    const [found, given] = [steps(A), steps(A, { coordinates: coordinatesOf(mesh) })];
    expect(found).toBeLessThanOrEqual(2 * given);
    expect(1.5 * found).toBeLessThan(steps(A, { nearNullSpace: translationsOf(mesh) }));
  });

  test("takes the same steps with its components in turn, and far from the origin", () => {
    const d = mesh.dimension;
    const order = Array.from({ length: A.rows }, (_, i) => i).sort((i, j) => (i % d) - (j % d));
    const coordinates = coordinatesOf(mesh);
    const moved = coordinates.map((axis) => order.map((i) => 1e-3 * axis[i] + 1e6));
    expect(Math.abs(steps(A.submatrix(order, order), { coordinates: moved }) - steps(A, { coordinates }))).toBeLessThan(
      3,
    );
  });
});

test("a near null space serves as the coordinates do", () => {
  const A = elasticity(plate, inclusions);
  const [x, y] = coordinatesOf(plate);
  const rotation = x.map((entry, i) => (i % 2 ? entry : -y[i]));
  const nearNullSpace = [...translationsOf(plate), rotation];
  expect(Math.abs(steps(A, { nearNullSpace }) - steps(A, { coordinates: [x, y] }))).toBeLessThan(3);
});

test("one near-null vector serves a scalar matrix whose unknowns have any signs and units", () => {
  const [L, next] = [convectionDiffusion(50), random(5)];
  const units = Float64Array.from({ length: L.rows }, () => (next() < 0.5 ? -1 : 1) * 10 ** next());
  const A = L.scaleRows(units).transpose().scaleRows(units);
  expect(steps(A, { nearNullSpace: [units.map((unit) => 1 / unit)] })).toBeLessThan(steps(L) + 3);
  expect(steps(A)).toBeGreaterThan(2 * steps(L));
});

test("rollers, which fix one component of a node, cost few steps whether their rows are kept or taken out", () => {
  const mesh = boxMesh([60, 20]);
  const rollers = ([x, y], component) => (component === 0 ? x === 0 : y === 0);
  const A = elasticity(mesh, { fixed: rollers });
  const free = Array.from({ length: A.rows }, (_, i) => i).filter((i) => !rollers(mesh.grid[i >> 1], i % 2));
  const reference = steps(elasticity(mesh, { fixed: clamped }));
  for (const matrix of [A, A.submatrix(free, free)]) expect(steps(matrix)).toBeLessThan(1.5 * reference);
});

test("nodes are found among other unknowns", () => {
  const [A, next] = [elasticity(plate, inclusions), random(2)];
  let size = 0;
  const place = Array.from({ length: A.rows }, (_, i) => {
    size += i % 2 === 0 && next() < 0.4 ? 2 : 1;
    return size - 1;
  });
  const mixed = sparse(size, size, (add) => {
    eachEntry(A, (i, j, value) => add(place[i], place[j], value));
    for (let k = 1; k < place.length; k++) if (place[k] > place[k - 1] + 1) add(place[k] - 1, place[k] - 1, 3);
  });
  expect(componentsOf(mixed)).toMatchObject({ count: 2, blocks: "coupled", irregular: expect.anything() });
  expect(steps(mixed)).toBeLessThan(1.3 * steps(A));
});

test("a coupling of lower order is told from a scalar matrix, however anisotropic", () => {
  const F = convectionDiffusion(30, 0.3);
  const reaction = sparse(2 * F.rows, 2 * F.rows, (add) => eachEntry(F, (i, j) => add(2 * i, 2 * j + 1, 0.01)));
  expect(componentsOf(repeated(F, 2, (i, c) => 2 * i + c).add(reaction))).toMatchObject({
    count: 2,
    blocks: "similar",
  });
  const anisotropic = sparse(F.rows, F.rows, (add) =>
    eachEntry(F, (i, j, value) => add(i, j, Math.abs(i - j) === 1 ? value / 10 : value)),
  );
  for (const scalar of [F, anisotropic]) expect(componentsOf(scalar).count).toBe(1);
});

test("point blocks have the same bits for any threads, follow a scaling, and leave no memory behind", async () => {
  startWorkers(3);
  await threadsStarted();
  const A = elasticity(boxMesh([20, 8, 8]), { fixed: clamped });
  const b = randomVector(A.rows, random(4));
  const solveWith = (matrix, threads) => {
    const P = multigridInverse(matrix, { coarsestSize, threads });
    const x = P.solve(b);
    P.dispose();
    return x;
  };
  const x = solveWith(A, 3);
  const before = heap.bytesInUse;
  expect(solveWith(A, 1)).toEqual(x);
  expect(heap.bytesInUse).toBe(before);
  const small = elasticity(boxMesh([12, 3, 3]), { fixed: clamped });
  for (const alpha of [1e-18, 1e18]) expect(Math.abs(steps(small.scale(alpha)) - steps(small))).toBeLessThan(3);
});

test("a small coupled matrix is solved exactly", () => {
  const A = elasticity(boxMesh([4, 3, 3]), { fixed: clamped });
  const b = randomVector(A.rows, random(4));
  expect(relativeError(times(A, kept(multigridInverse(A)).solve(b)), b)).toBeLessThan(1e-3);
});

test("bad coordinates and near null spaces are refused by name", () => {
  const A = convectionDiffusion(3);
  const ones = Array(9).fill(1);
  for (const [options, message] of [
    [{ coordinates: ones }, /coordinates/],
    [{ coordinates: [ones, ones.slice(1)] }, /coordinates\[1\] must have length 9/],
    [{ nearNullSpace: [] }, /nearNullSpace/],
    [{ nearNullSpace: Array(7).fill(ones) }, /1 to 6/],
    [{ nearNullSpace: [ones.with(2, NaN)] }, /nearNullSpace\[0\]/],
    [{ coordinates: [ones, ones], nearNullSpace: [ones] }, /not both/],
  ]) {
    expect(() => multigridInverse(A, options)).toThrow(InputError);
    expect(() => multigridInverse(A, options)).toThrow(message);
  }
});

describe("the trial of Schur approximations", () => {
  const side = 40;
  const flux = sparse(2 * side * (side + 1), side * side, (add) => {
    for (let cell = 0; cell < side * side; cell++) {
      const [across, up] = [cell + Math.floor(cell / side), side * (side + 1) + cell];
      for (const [face, sign] of [
        [across, 1],
        [across + 1, -1],
        [up, 1],
        [up + side, -1],
      ])
        add(face, cell, sign);
    }
  });
  const mass = CsrMatrix.identity(flux.rows);
  function run(G, B, schur) {
    const { K } = assemble({ G, B, f: [], g: [] });
    const P = kept(blockTriangularInverse(K, { multipliers: B.columns, schur, coarsestSize }));
    return { schur: P.schur, steps: stepsWith(K, P) };
  }

  test("takes the Laplacian for a Darcy flow", () => {
    expect(run(mass, flux)).toEqual(run(mass, flux, "simple"));
  });

  test("treats each kind of unknown in its own way where a solid is filled with a fluid", () => {
    // A Laplacian on each kind of face, whose rows are `width` long.
    const solid = sparse(flux.rows, flux.rows, (add) => {
      const count = flux.rows / 2;
      for (const [start, width] of [
        [0, side + 1],
        [count, side],
      ]) {
        for (let i = 0; i < count; i++) {
          add(start + i, start + i, 4);
          for (const j of [(i + 1) % width ? i + 1 : count, i + width].filter((next) => next < count)) {
            add(start + i, start + j, -1);
            add(start + j, start + i, -1);
          }
        }
      }
    });
    const G = CsrMatrix.fromBlocks([
      [solid, null],
      [null, mass],
    ]);
    const B = CsrMatrix.fromBlocks([[flux], [flux]]);
    const chosen = run(G, B);
    expect(chosen.schur).toBe("mixed");
    for (const schur of ["simple", "diagonal"]) expect(chosen.steps).toBeLessThan(run(G, B, schur).steps);
  });
});

test("convection, whose entries cancel across any cut, does not pass for a coupling of other components", () => {
  const [nodes, next] = [400, random(3)];
  const G = sparse(3 * nodes, 3 * nodes, (add) => {
    for (let node = 0; node < nodes; node++) {
      for (let k = 0; k < 60; k++) {
        const [other, entry] = k === 0 ? [node, 3] : [Math.floor(nodes * next()), next() - 0.5];
        for (let c = 0; c < 3; c++) {
          add(3 * node + c, 3 * other + c, entry);
          add(3 * node + c, 3 * other + ((c + 1) % 3), 0.002);
        }
      }
    }
  });
  expect(componentsOf(G)).toMatchObject({ count: 3, nodeStride: 3, blocks: "similar" });
});
