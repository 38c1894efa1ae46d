import { CsrMatrix, check, InputError } from "@spal/kernels";
import { Arena, copyToHeap, type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import type { Analysis, AssemblyTree } from "./analysis";
import { buildAssemblyTree, type Structure } from "./assembly-tree";
import { type AnalyseOptions, readOptions } from "./options";
import { findOrder } from "./ordering";

export type { AnalyseOptions };

function checkSquare(A: CsrMatrix | HeapMatrix): void {
  if (!(A instanceof CsrMatrix) && typeof A?.rowStart !== "number") check.refuse("A", "a CsrMatrix", A);
  if (A.rows !== A.columns) throw new InputError("A", `A must be square, but is ${A.rows}×${A.columns}.`);
}

function toAnalysis(size: number, ordering: Analysis["ordering"], structure: Structure, owner: Arena): Analysis {
  const { tree, ...facts } = structure;
  let disposed = false;
  function liveTree(): AssemblyTree {
    if (disposed) throw new InputError("analysis", "The analysis has been disposed.");
    return tree;
  }
  return {
    size,
    ordering,
    ...facts,
    get tree(): AssemblyTree {
      return liveTree();
    },
    permutation: () => heap.i32(liveTree().order, size).slice(),
    dispose(): void {
      disposed = true;
      owner.dispose();
    },
  };
}

/**
 * Orders the unknowns of a square matrix to keep its factor sparse, and finds that factor's structure.
 * It works on the pattern of A + Aᵀ with a full diagonal; the values serve only to find partners for multipliers.
 */
export function analyse(A: CsrMatrix | HeapMatrix, options: AnalyseOptions = {}): Analysis {
  checkSquare(A);
  const settings = readOptions(options, A.rows);
  const owner = new Arena();
  try {
    return withArena((arena) => {
      const matrix = A instanceof CsrMatrix ? copyToHeap(A, arena) : A;
      const { name, graph, elimination, late } = findOrder(matrix, settings, arena);
      return toAnalysis(A.rows, name, buildAssemblyTree(graph, elimination, late, owner), owner);
    });
  } catch (error) {
    owner.dispose();
    throw error;
  }
}
