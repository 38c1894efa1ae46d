import { InputError } from "@spal/kernels";
import { expect, test } from "vitest";
import { random, randomVector } from "../../../test/random";
import { generateProblem, toVtu } from "../src";
import { distance } from "./helpers";

/** The arrays of a .vtu file with raw appended data, by name, and the sizes that it declares. */
function parse(bytes) {
  const text = Buffer.from(bytes).toString("latin1");
  const start = text.indexOf("_", text.indexOf("<AppendedData")) + 1;
  const [, pointCount, cellCount] = text.match(/NumberOfPoints="(\d+)" NumberOfCells="(\d+)"/).map(Number);
  const file = { pointCount, cellCount };
  let end = start;
  for (const [, type, name, offset] of text.slice(0, start).matchAll(/type="(\w+)" Name="(\w+)".*offset="(\d+)"/g)) {
    const from = start + Number(offset) + 8;
    end = from + Number(new DataView(bytes.buffer).getBigUint64(from - 8, true));
    const View = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array }[type];
    file[name] = [...new View(bytes.slice(from, end).buffer)];
  }
  expect(text.slice(end)).toBe("\n</AppendedData>\n</VTKFile>\n");
  return file;
}

function render(name, level) {
  const problem = generateProblem(name, { level, viscosity: 1 });
  const next = random(3);
  const fields = problem.fields({ x: randomVector(problem.B.rows, next), y: randomVector(problem.B.columns, next) });
  return { fields, file: parse(toVtu(fields)) };
}

// After the corners, VTK puts each node at the mean of these corners.
test.each([
  ["stokes-darcy", 1, 22, 3, "01 12 20"],
  ["step", 3, 28, 4, "01 12 23 30 0123"],
  ["cavity3d", 2, 29, 8, "01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567"],
])("%s has VTK's cell type, node order and orientation", (name, level, type, corners, means) => {
  const { points, connectivity, offsets, types, pointCount, cellCount } = render(name, level).file;
  expect(points.length).toBe(3 * pointCount);
  expect(types).toEqual(new Array(cellCount).fill(type));
  expect(offsets.at(-1)).toBe(connectivity.length);
  offsets.forEach((end, cell) => {
    const nodes = connectivity.slice(offsets[cell - 1] ?? 0, end).map((node) => points.slice(3 * node, 3 * node + 3));
    const expected = means
      .split(" ")
      .flatMap((word) =>
        [0, 1, 2].map((axis) => [...word].reduce((total, corner) => total + nodes[corner][axis], 0) / word.length),
      );
    expect(distance(expected, nodes.slice(corners).flat())).toBe(0);
    const [a, b] = [1, 2].map((corner) => nodes[corner].map((value, axis) => value - nodes[0][axis]));
    expect(a[0] * b[1] - a[1] * b[0]).toBeGreaterThan(0);
    if (corners === 8) expect(nodes[4][2]).toBeGreaterThan(nodes[0][2]);
  });
});

test("fields are written to full precision", () => {
  const { fields, file } = render("cavity3d", 2);
  expect(file.pressure).toEqual([...fields.pressure]);
  expect(file.velocity).toEqual([...fields.pressure].flatMap((_, node) => fields.velocity.map((u) => u[node])));
  expect(file.head).toBeUndefined();
});

test("Stokes-Darcy has two regions, each with its own points and fields", () => {
  const { fields, file } = render("stokes-darcy", 1);
  const absent = new Array(25).fill(Number.NaN);
  expect(file.pressure).toEqual([...fields.pressure, ...absent]);
  expect(file.head).toEqual([...absent, ...fields.porous.head]);
  expect(file.velocity.slice(75, 78)).toEqual([...fields.porous.velocity.map((u) => u[0]), 0]);
  expect(file.region).toEqual([...new Array(8).fill(0), ...new Array(8).fill(1)]);
  file.connectivity.forEach((node, k) => {
    expect(Math.floor(node / 25)).toBe(file.region[Math.floor(k / 6)]);
  });
});

test("refuses anything but fields", () => {
  const problem = generateProblem("stokes-darcy", { level: 1, viscosity: 1 });
  for (const wrong of [undefined, problem, { x: problem.f, y: problem.g }])
    expect(() => toVtu(wrong)).toThrow(InputError);
});
