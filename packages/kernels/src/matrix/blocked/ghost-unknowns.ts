import type { Workspace } from "../../runtime/workspace";
import type { Peers } from "../../vector/peers";
import type { Components } from "../components/components";
import type { Field } from "../float32/field";
import type { Ghosts } from "../float32/float32-matrix";

/** A field whose `nodes` are only those of this process. Its tables go on with the nodes of its ghosts. */
export interface OwnField extends Field {
  /** The columns of a matrix that acts on the field, by node or by lane. */
  columnsBy?(by: "node" | "lane"): Ghosts & { readonly count: number };
}

/**
 * Makes a stored matrix one process's part of a larger one. Its primal unknowns, and its multipliers, each end in
 * ghosts: unknowns of other processes, whose rows are empty here. All processes make each call together.
 */
export interface GhostUnknowns {
  readonly peers: Peers;
  /** Those of G, as the processes have agreed on them. */
  readonly components: Components;
  /** Gives each ghost in an f64 array of all the unknowns the value that its owner has. */
  update(address: number): void;
  restrict(owner: Workspace, field: Field, kind: "primal" | "multipliers"): OwnField;
}
