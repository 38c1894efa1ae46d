// The operands are small integers, so every kernel must agree exactly with its plain reference.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { random } from "../../../../test/random";
import { heap, WasmModule, withArena } from "../../src/wasm";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
let wasm = {};

beforeAll(() => {
  const folder = mkdtempSync(join(tmpdir(), "spal-dense-"));
  try {
    mkdirSync(join(folder, "assembly"));
    const harness = relative(join(folder, "assembly"), here("assembly/harness")).replaceAll("\\", "/");
    writeFileSync(join(folder, "assembly/entry.ts"), `export * from "${harness}";`);
    execFileSync(process.execPath, [here("../../../../scripts/build-wasm.mjs"), "entry"], { cwd: folder });
    const [literal] = readFileSync(join(folder, "src/generated/entry.ts"), "utf8").match(/".*"/);
    wasm = new WasmModule(JSON.parse(literal)).exports;
  } finally {
    rmSync(folder, { recursive: true });
  }
});

const range = (first, last) => Array.from({ length: Math.max(last - first, 0) }, (_, k) => first + k);
const sum = (count, term) => range(0, count).reduce((total, k) => total + term(k), 0);
const integers = (rows, columns, next) =>
  range(0, rows).map(() => range(0, columns).map(() => Math.floor(9 * next()) - 4));
const holds = (...property) => fc.assert(fc.property(fc.nat(), ...property), { seed: 7, numRuns: 40 });
const upTo = (max) => fc.integer({ min: 1, max });

/** The first `length(strip)` columns of each strip of a matrix. */
const byStrips = (strips, length, entry) =>
  range(0, strips).flatMap((s) => range(0, length(s)).flatMap((j) => range(4 * s, 4 * s + 4).map((i) => entry(i, j))));
const byColumns = (order, columns, entry) =>
  range(0, columns).flatMap((j) => range(j & ~3, order).map((i) => entry(i, j)));

describe.each([
  ["f32", 1, Float32Array],
  ["f64", 0, Float64Array],
])("%s", (view, single, Numbers) => {
  const put = (arena, numbers) => arena.copy(Numbers.from(numbers));
  // Adding zero turns −0 into 0.
  const expectAt = (address, numbers) =>
    expect(Array.from(heap[view](address, numbers.length), (value) => value + 0)).toEqual(
      numbers.map((value) => value + 0),
    );

  function checkLowerProduct(seed, strips, depth, first, last) {
    const next = random(seed);
    const [A, B] = [integers(4 * strips, depth, next), integers(4 * strips, depth, next)];
    const product = (i, j) => (j >= 4 * first && j < 4 * last ? -sum(depth, (k) => A[i][k] * B[j][k]) : 99);
    const expected = [...byColumns(4 * strips, 4 * strips, product), 99];
    withArena((arena) => {
      const C = put(
        arena,
        expected.map(() => 99),
      );
      const [a, b] = [A, B].map((M) =>
        put(
          arena,
          byStrips(
            strips,
            () => depth,
            (i, j) => M[i][j],
          ),
        ),
      );
      wasm.lowerProduct(single, arena.allocate(64), C, a, b, strips, depth, first, last);
      expectAt(C, expected);
    });
  }

  it("writes the chosen groups of −A·Bᵀ and nothing else", () => {
    holds(upTo(9), upTo(20), fc.nat(4), upTo(9), (seed, strips, depth, first, count) => {
      checkLowerProduct(seed, strips, depth, first, Math.min(first + count, strips));
    });
    // Too many rows to stay in cache at once.
    checkLowerProduct(1, 37, 801, 1, 3);
  });

  it("recovers X from X·Tᵀ below T's diagonal tiles", () => {
    holds(upTo(23), fc.nat(5), fc.boolean(), (seed, width, below, unit) => {
      const next = random(seed);
      const groups = Math.ceil(width / 4);
      const [strips, order] = [groups + below, 4 * (groups + below)];
      const length = (s) => (s < groups ? 4 * s + 4 : width);
      const solved = (i, j) => i >> 2 > j >> 2 && j < width;
      const [X, T] = [integers(order, order, next), integers(order, order, next)];
      const pivot = (j) => (unit ? 1 : 2 ** ((j % 3) - 1));
      const F = (i, j) => (solved(i, j) ? sum(j, (k) => X[i][k] * T[j][k]) + X[i][j] * pivot(j) : 0);
      const expected = (scale) => [...byStrips(strips, length, (i, j) => (solved(i, j) ? X[i][j] * scale(j) : 99)), 99];
      withArena((arena) => {
        const [x, undivided] = [0, 1].map(() =>
          put(
            arena,
            expected(pivot).map(() => 99),
          ),
        );
        const t = put(
          arena,
          byStrips(groups, length, (i, j) => (i === j ? (unit ? 7 : 1 / pivot(j)) : T[i][j])),
        );
        const f = put(arena, byColumns(order, 4 * groups, F));
        const system = arena.copy(Uint32Array.of(f, x, t, unit ? 0 : undivided, width, order, Number(unit)));
        const [product, spare] = [arena.allocate(64), arena.allocate(32 * order)];
        for (const group of range(0, groups)) {
          if (group + 1 < groups) wasm.substitute(single, product, system, group, group + 1, groups, spare);
          if (below > 0) wasm.substitute(single, product, system, group, groups, strips, spare);
        }
        expectAt(
          x,
          expected(() => 1),
        );
        if (!unit) expectAt(undivided, expected(pivot));
        expectAt(f, byColumns(order, 4 * groups, F));
      });
    });
  });

  it("multiplies a strip, and its transpose, with a vector", () => {
    holds(fc.nat(21), (seed, depth) => {
      const next = random(seed);
      const [S, [x], [y]] = [integers(4, depth, next), integers(1, depth, next), integers(1, 4, next)];
      withArena((arena) => {
        const [strip, result, sums] = [
          put(
            arena,
            byStrips(
              1,
              () => depth,
              (i, j) => S[i][j],
            ),
          ),
          put(arena, y),
          arena.zeros(16 * depth),
        ];
        wasm.transposedStripProduct(single, sums, strip, depth, result);
        wasm.stripProduct(single, result, strip, depth, put(arena, x));
        expectAt(
          result,
          y.map((value, i) => value - sum(depth, (k) => S[i][k] * x[k])),
        );
        const lanes = 16 / Numbers.BYTES_PER_ELEMENT;
        const totals = range(0, depth).map((j) => sum(lanes, (lane) => heap[view](sums + 16 * j, lanes)[lane]));
        expect(totals).toEqual(range(0, depth).map((j) => sum(4, (i) => S[i][j] * y[i])));
      });
    });
  });
});
