import { CsrMatrix, check, InputError } from "@spal/kernels";
import { Arena, copyToHeap, type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import { findOrder } from "../ordering/find-order";
import type { Analysis, AssemblyTree } from "./analysis";
import { buildAssemblyTree, copyTree, type Structure } from "./assembly-tree";
import { type AnalyseOptions, readOptions } from "./options";

export type { AnalyseOptions };

function checkSquare(A: CsrMatrix | HeapMatrix): void {
  if (!(A instanceof CsrMatrix) && typeof A?.rowStart !== "number") check.refuse("A", "a CsrMatrix", A);
  if (A.rows !== A.columns) throw new InputError("A", `A must be square, but is ${A.rows}×${A.columns}.`);
}

function toAnalysis(structure: Structure): Analysis {
  const owner = new Arena();
  let tree: AssemblyTree;
  try {
    tree = copyTree(structure.tree, structure.size, owner);
  } catch (error) {
    owner.dispose();
    throw error;
  }
  let disposed = false;
  function liveTree(): AssemblyTree {
    if (disposed) throw new InputError("analysis", "The analysis has been disposed.");
    return tree;
  }
  return {
    ...structure,
    get tree(): AssemblyTree {
      return liveTree();
    },
    permutation: () => heap.i32(liveTree().order, structure.size).slice(),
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
  // The tree is built above the work arrays and copied down once they are gone. That leaves no hole in the heap,
  // so the factor can have their pages, and a fresh page costs more than the copy.
  return withArena((draft) => {
    const structure = withArena((arena) => {
      const matrix = A instanceof CsrMatrix ? copyToHeap(A, arena) : A;
      return buildAssemblyTree(findOrder(matrix, settings, arena), draft);
    });
    return toAnalysis(structure);
  });
}
