// Products and transposes of float32 matrices whose rows are divided among the ranks. Each brings the few rows that
// cross ranks to where they are needed, and leaves the arithmetic to the kernels of one process.
import {
  type DistributedAlgebra,
  type Float32Matrix,
  type Gathering,
  heap,
  product,
  transpose,
  type Workspace,
} from "@spal/kernels/wasm";
import { localizeColumns } from "../rows/local-columns";
import { Ownership } from "../rows/ownership";
import { countBelow, differences, distinct, indexRange, joinLists } from "../rows/rows";
import { type Communicator, startsOf } from "../world/communicator";
import { Columns } from "./columns";
import { columnsIn, readRows, reshaped, rowsReaching, type Words, wordsPerEntry, writeRows } from "./float32-rows";

const columnsOf = (A: Float32Matrix | undefined): Columns | undefined => A?.ghosts as Columns | undefined;
const withoutGhosts = (A: Float32Matrix): Float32Matrix => ({ ...A, ghosts: undefined });

/** Some rows of A with global columns. `ownership` is that of its columns. */
function globalRows(A: Float32Matrix, indices: Int32Array, { first, count }: Ownership): Words {
  const ghosts = columnsOf(A)?.indices ?? new Int32Array(0);
  const rows = readRows(A, indices);
  for (let k = 0, { values } = rows, stride = wordsPerEntry(A); k < values.length; k += stride) {
    values[k] = values[k] < count ? first + values[k] : ghosts[values[k] - count];
  }
  return rows;
}

/** Stores rows with global columns as the rows `indices` of A, less the entries that are in none of its columns. */
function writeGlobalRows(owner: Workspace, A: Float32Matrix, indices: Int32Array, rows: Words, columns: Columns): void {
  columns.localize(rows.values, wordsPerEntry(A));
  writeRows(owner, A, indices, rows);
}

/** A with other columns for its ghosts, and room for further rows. Only its rows at the boundary are copied. */
function renumbered(owner: Workspace, A: Float32Matrix, columns: Columns, rows: number = A.rows): Float32Matrix {
  const [result, boundary] = [reshaped(owner, A, rows, columns.count), rowsReaching(A, columns.ownColumns)];
  writeGlobalRows(owner, result, boundary, globalRows(A, boundary, columns.ownership), columns);
  return result;
}

export class RankAlgebra implements DistributedAlgebra {
  private readonly communicator: Communicator;

  constructor(communicator: Communicator) {
    this.communicator = communicator;
  }

  product(owner: Workspace, A: Float32Matrix, B: Float32Matrix, C?: Float32Matrix): Float32Matrix {
    const ownership = (columnsOf(B) ?? columnsOf(C))?.ownership ?? new Ownership(this.communicator, B.columns);
    const scatter = columnsOf(A)?.scatter;
    const fetched = scatter?.lists(globalRows(B, scatter.served.values, ownership));
    const reached = [columnsOf(B)?.indices, columnsOf(C)?.indices, fetched && columnsIn(fetched, wordsPerEntry(B))];
    const ghosts = this.columnsFor(owner, ownership, reached);
    return owner.withScratch((scratch) => {
      // B gets a row for each column of A.
      const tall = renumbered(scratch, B, ghosts, A.columns);
      if (fetched) writeGlobalRows(scratch, tall, indexRange(B.rows, A.columns), fetched, ghosts);
      return { ...product(owner, withoutGhosts(A), tall, C && renumbered(scratch, C, ghosts)), ghosts };
    });
  }

  transpose(owner: Workspace, A: Float32Matrix): Float32Matrix {
    const { scatter, ownColumns: rows } = columnsOf(A) as Columns;
    const ownership = new Ownership(this.communicator, A.rows);
    // The rows that this gives the ghosts are parts of their owners' rows.
    const local = transpose(owner, withoutGhosts(A));
    const arrived = scatter.listsToOwners(globalRows(local, indexRange(rows, A.columns), ownership));
    const added = columnsIn(arrived, wordsPerEntry(A));
    const ghosts = this.columnsFor(owner, ownership, [added]);
    const grown = distinct(scatter.served.values.slice());
    const targets = scatter.served.values.map((row) => countBelow(grown, row));
    writeGlobalRows(owner, local, grown, joinLists(globalRows(local, grown, ownership), arrived, targets), ghosts);
    return { ...local, rows, columns: ghosts.count, entries: local.entries + added.length, ghosts };
  }

  withOverlap(owner: Workspace, A: Float32Matrix): Float32Matrix {
    const columns = columnsOf(A) as Columns;
    const { scatter, ownership, count } = columns;
    const fetched = scatter.lists(globalRows(A, scatter.served.values, ownership));
    const square = reshaped(owner, A, count, count);
    writeGlobalRows(owner, square, indexRange(A.rows, count), fetched, columns);
    return { ...square, entries: A.entries + fetched.values.length / wordsPerEntry(A) };
  }

  gatherMatrix(owner: Workspace, A: Float32Matrix): Float32Matrix {
    const { communicator } = this;
    const { ownership } = columnsOf(A) as Columns;
    const own = globalRows(A, indexRange(0, A.rows), ownership);
    const lengths = communicator.concatenate(differences(own.starts));
    const values = communicator.concatenate(own.values);
    const shape = { rows: lengths.length, columns: ownership.total, entries: values.length / wordsPerEntry(A) };
    const whole = { ...withoutGhosts(A), ...shape, table: owner.allocate(8 * shape.rows) };
    writeRows(owner, whole, indexRange(0, shape.rows), { starts: startsOf(lengths), values });
    return whole;
  }

  gathering(owner: Workspace, rows: number, entryBytes: number): Gathering {
    const { communicator } = this;
    const words = (rows * entryBytes) / 4;
    const counts = Int32Array.from(communicator.fromEach(words));
    const starts = startsOf(counts);
    const whole = owner.allocate(4 * starts[communicator.size]);
    return {
      gather(x: number): number {
        communicator.gatherInto(heap.i32(x, words), heap.i32(whole, starts[communicator.size]), counts, starts);
        return whole;
      },
      takeOwn: (from, x) => heap.i32(x, words).set(heap.i32(from + 4 * starts[communicator.rank], words)),
    };
  }

  /** Columns whose ghosts are those of some global indices that belong to other ranks. */
  private columnsFor(owner: Workspace, ownership: Ownership, lists: (Int32Array | undefined)[]): Columns {
    const starts = startsOf(lists.map((list) => list?.length ?? 0));
    const all = new Int32Array(starts[lists.length]);
    for (const [k, list = []] of lists.entries()) all.set(list, starts[k]);
    return new Columns(this, owner, ownership, localizeColumns(ownership, all, all));
  }
}
