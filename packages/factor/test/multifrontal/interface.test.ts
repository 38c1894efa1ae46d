import { CsrMatrix, InputError } from "@spal/kernels";
import { copyToHeap, heap, withArena } from "@spal/kernels/wasm";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { random, randomVector } from "../../../../test/random";
import { analyse, factor } from "../../src";
import { backwardError, dominantMatrix, fromEntries, PRECISIONS, thrownBy, withFactor } from "./helpers";

const A = dominantMatrix(90, 2, false, random(1));
const b = randomVector(90, random(2));

describe.each(PRECISIONS)("solves in %s precision", (precision) => {
  it.each([0, 1, 5, 37])("gives for %i columns together what it gives for each", (count) => {
    const columns = Array.from({ length: count }, (_, k) =>
      randomVector(90, random(k)).map((value) => value * 1e7 ** (k - 18)),
    );
    withFactor(A, { precision }, (F) => expect(F.solveMany(columns)).toEqual(columns.map((column) => F.solve(column))));
  });

  it("works on the heap, in place or not, and takes no memory", () => {
    withArena((arena) => {
      const [from, to] = [{ address: arena.copy(b) }, { address: arena.allocate(b.byteLength) }];
      const expected = withFactor(A, { precision }, (F) => F.solve(b));
      withFactor(copyToHeap(A, arena), { precision }, (F) => {
        const before = heap.bytesInUse;
        F.apply(from, to);
        expect(heap.f64(from.address, 90).slice()).toEqual(b);
        F.apply(from, from);
        expect(heap.bytesInUse).toBe(before);
        for (const { address } of [from, to]) expect(heap.f64(address, 90).slice()).toEqual(expected);
        heap.f64(from.address, 90)[3] = Number.NaN;
        F.apply(from, to);
        expect(heap.f64(to.address, 90)[3]).toBeNaN();
      });
    });
  });
});

describe("a pattern other than the analysed one", () => {
  it("is either factored correctly or refused, by factor and by refactor alike", () => {
    const outcomes = new Set();
    const index = fc.nat(199);
    const property = fc.property(fc.nat(), index, index, fc.boolean(), (seed, i, j, symmetric) => {
      const base = dominantMatrix(200, 1.5, symmetric, random(seed));
      const extra = base.add(fromEntries(200, [[i, j, 0.25], ...(symmetric ? [[j, i, 0.25]] : [])]));
      const rhs = randomVector(200, random(seed));
      const analysis = analyse(base);
      const F = factor(base, analysis, { symmetric });
      const before = F.solve(rhs);
      const refusal = thrownBy(() => F.refactor(extra));
      outcomes.add(refusal === undefined);
      if (refusal === undefined) expect(backwardError(extra, F.solve(rhs), rhs)).toBeLessThan(1e-15);
      else {
        expect(refusal).toMatchObject({ name: "InputError", argument: "A" });
        expect(refusal.message).toMatch(new RegExp(`row (${i}, column ${j}|${j}, column ${i}),`));
        expect(F.solve(rhs)).toEqual(before);
      }
      const inUse = heap.bytesInUse;
      expect(thrownBy(() => factor(extra, analysis, { symmetric }).dispose())).toEqual(refusal);
      expect(heap.bytesInUse).toBe(inUse);
      F.dispose();
      analysis.dispose();
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
    expect(outcomes.size).toBe(2);
  });

  it.each([false, true])("may store zeros anywhere, until they are filled in (symmetric %s)", (symmetric) => {
    const base = dominantMatrix(200, 1.5, symmetric, random(1));
    const filled = base.add(dominantMatrix(200, 5, symmetric, random(2)));
    const padded = base.add(filled, 0);
    const rhs = randomVector(200, random(3));
    const analysis = analyse(base);
    const F = factor(padded, analysis, { symmetric });
    expect(padded.entries).toBe(filled.entries);
    expect(thrownBy(() => F.refactor(filled))).toMatchObject({ argument: "A" });
    expect(F.solve(rhs)).toEqual(withFactor(base, { symmetric }, (plain) => plain.solve(rhs)));
    F.dispose();
    analysis.dispose();
  });

  it("is refused when it has more entries than the whole factor", () => {
    const analysis = analyse(CsrMatrix.identity(300));
    const dense = CsrMatrix.fromDense({ rows: 300, columns: 300, value: new Float64Array(300 * 300).fill(1) });
    expect(thrownBy(() => factor(dense, analysis))).toMatchObject({ argument: "A" });
    analysis.dispose();
  });
});

describe("refactor", () => {
  const shift = new Float64Array(90).fill(0.25);
  const rowScale = new Float64Array(90).fill(-3);

  it("equals a new factorization, keeps the options that are left out, and takes no more memory", () => {
    const next = A.transpose();
    const expected = withFactor(next, { ordering: "natural", rowScale, shift }, (F) => F.solve(b));
    withFactor(A, { ordering: "natural", rowScale }, (F) => {
      const before = heap.bytesInUse;
      F.refactor(next, { shift });
      expect(heap.bytesInUse).toBe(before);
      expect(F.solve(b)).toEqual(expected);
    });
  });

  it.each([
    ["rowScale", { shift, rowScale: rowScale.with(7, Number.NaN) }],
    ["precision", { precision: "single" }],
    ["symmetric", { symmetric: true }],
  ])("keeps the old factor when it refuses %s", (argument, options) => {
    withFactor(A, {}, (F) => {
      const before = F.solve(b);
      expect(thrownBy(() => F.refactor(A, options))).toMatchObject({ argument });
      expect(F.solve(b)).toEqual(before);
      F.refactor(A);
      expect(F.solve(b)).toEqual(before);
    });
  });
});

describe("bad input", () => {
  const ones = new Float64Array(90).fill(1);

  it.each([
    ["precision", { precision: "half" }],
    ["symmetric", { symmetric: 1 }],
    ["threads", { threads: 0 }],
    ["pivotThreshold", { pivotThreshold: 1.5 }],
    ["perturbation", { perturbation: -1 }],
    ["memoryLimit", { memoryLimit: Number.NaN }],
    ["pivoting", { pivoting: true }],
    ["shift", { shift: [...ones] }],
    ["shift", { shift: ones.subarray(1) }],
    ["shift", { shift: ones.with(4, Infinity) }],
    ["columnScale", { columnScale: ones.with(4, Number.NaN) }],
    ["A", { rowScale: ones.with(4, 1e200), columnScale: ones.with(4, 1e200) }],
  ])("names %s, and leaks nothing", (argument, options) => {
    const before = heap.bytesInUse;
    expect(thrownBy(() => withFactor(A, options, () => {}))).toMatchObject({ name: "InputError", argument });
    expect(heap.bytesInUse).toBe(before);
  });

  it("names a matrix, an analysis or a right-hand side that is none, or of the wrong size", () => {
    const analysis = analyse(A);
    const F = factor(A, analysis);
    for (const [argument, call] of [
      ["A", () => factor(A.toDense(), analysis)],
      ["A", () => factor(CsrMatrix.identity(3), analysis)],
      ["analysis", () => factor(A, {})],
      ["b", () => F.solve(ones.subarray(1))],
      ["b", () => F.solve(ones.with(2, Infinity))],
      ["columns", () => F.solveMany(ones)],
      ["columns[1]", () => F.solveMany([ones, ones.subarray(1)])],
      ["b", () => F.apply(ones, ones)],
    ]) {
      expect(thrownBy(call)).toMatchObject({ name: "InputError", argument });
    }
    F.dispose();
    analysis.dispose();
    expect(() => factor(A, analysis)).toThrow(/disposed/);
  });

  it("refuses every use after dispose", () => {
    const F = withFactor(A, {}, (factorization) => factorization);
    const vector = { address: 65536 };
    for (const call of [() => F.solve(b), () => F.solveMany([b]), () => F.apply(vector, vector), () => F.refactor(A)]) {
      expect(call).toThrow(new InputError("factorization", "The factorization has been disposed."));
    }
    F.dispose();
  });
});
