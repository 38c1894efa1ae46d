import { type Arena, heap, withArena } from "@spal/kernels/wasm";
import type { Analysis, AssemblyTree } from "./analysis";
import type { Elimination } from "./elimination";
import type { Graph } from "./graph";
import { allocateInts, allocateRecord, wasm, withScratch } from "./module";

export type Structure = Pick<Analysis, "tree" | "factorEntries" | "flops" | "largestFront">;

/** Merges the steps of an elimination into fronts. The last `late` vertices come last within their fronts. */
export function buildAssemblyTree(graph: Graph, elimination: Elimination, late: number, owner: Arena): Structure {
  const { amalgamate, arrangeFronts, numberUnknowns, listBorders } = wasm.exports;
  const { unknowns, vertices, record, vertexOf, firstMember, nextMember } = graph;
  const { order: steps, parent: stepParent, count } = elimination;
  return withArena((arena) => {
    const [front, lastStep, pivots, frontOf] = Array.from({ length: 4 }, () => allocateInts(arena, vertices));
    const fronts = withScratch(5 * vertices, () =>
      amalgamate(record, steps, stepParent, count, front, lastStep, pivots),
    );

    const [order, position, firstPivot, parent, borderStart] = [unknowns, unknowns, fronts + 1, fronts, fronts + 1].map(
      (length) => allocateInts(owner, length),
    );
    const treeRecord = allocateRecord(arena, [fronts, order, position, firstPivot, parent, borderStart]);
    const facts = arena.allocate(32);
    withScratch(7 * fronts, () =>
      arrangeFronts(vertices, stepParent, count, front, lastStep, pivots, treeRecord, facts),
    );
    const [factorEntries, flops, largestFront, borderLength] = heap.f64(facts, 4);

    const border = allocateInts(owner, borderLength);
    withScratch(3 * fronts, () => {
      numberUnknowns(vertices, steps, front, vertices - late, firstMember, nextMember, treeRecord, frontOf);
      listBorders(record, unknowns, vertexOf, frontOf, treeRecord, border);
    });
    const tree: AssemblyTree = { order, position, fronts, firstPivot, parent, borderStart, border };
    return { tree, factorEntries, flops, largestFront };
  });
}
