import { type Arena, heap, withArena } from "@spal/kernels/wasm";
import type { Ordered } from "../ordering/find-order";
import type { Analysis, AssemblyTree } from "./analysis";
import { allocateInts, allocateRecord, wasm, withScratch } from "./module";

export type Structure = Pick<Analysis, "size" | "ordering" | "tree" | "factorEntries" | "flops" | "largestFront">;

/** Merges the steps of an elimination into fronts, numbers the unknowns front by front, and lists the borders. */
export function buildAssemblyTree(ordered: Ordered, owner: Arena): Structure {
  const { amalgamate, arrangeFronts, numberUnknowns, listBorders } = wasm.exports;
  const { name, vertices, graph, order: vertexAt, parent: stepParent, count } = ordered;
  const { unknowns, groups, primals } = vertices;
  const steps = graph.size;
  return withArena((arena) => {
    const [front, lastStep, pivots, frontOf] = Array.from({ length: 4 }, () => allocateInts(arena, steps));
    const fronts = withScratch(5 * steps, () =>
      amalgamate(graph.record, vertexAt, stepParent, count, front, lastStep, pivots),
    );

    const lengths = [unknowns, unknowns, fronts + 1, fronts, fronts + 1];
    const [order, position, firstPivot, parent, borderStart] = lengths.map((length) => allocateInts(owner, length));
    const record = allocateRecord(arena, [fronts, order, position, firstPivot, parent, borderStart]);
    const facts = arena.allocate(32);
    withScratch(7 * fronts, () => arrangeFronts(steps, stepParent, count, front, lastStep, pivots, record, facts));
    const [factorEntries, flops, largestFront, borderLength] = heap.f64(facts, 4);

    const border = allocateInts(owner, borderLength);
    withScratch(3 * fronts, () => {
      numberUnknowns(steps, vertexAt, front, primals, groups, record, frontOf);
      listBorders(graph.record, unknowns, groups, frontOf, record, border);
    });
    const tree = { order, position, fronts, firstPivot, parent, borderStart, border };
    return { size: unknowns, ordering: name, tree, factorEntries, flops, largestFront };
  });
}

export function copyTree(tree: AssemblyTree, size: number, owner: Arena): AssemblyTree {
  const { fronts } = tree;
  function copy(source: number, length: number): number {
    const target = allocateInts(owner, length);
    wasm.exports.copy(target, source, length);
    return target;
  }
  return {
    fronts,
    order: copy(tree.order, size),
    position: copy(tree.position, size),
    firstPivot: copy(tree.firstPivot, fronts + 1),
    parent: copy(tree.parent, fronts),
    borderStart: copy(tree.borderStart, fronts + 1),
    border: copy(tree.border, heap.i32(tree.borderStart, fronts + 1)[fronts]),
  };
}
