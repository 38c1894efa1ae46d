// Products and transposes of float32 matrices whose rows are divided among the ranks. Each brings the few rows that
// cross ranks to where they are needed, and leaves the arithmetic to the kernels of one process.
import {
  type DistributedAlgebra,
  type Float32Matrix,
  type Gathering,
  type Ghosts,
  heap,
  product,
  transpose,
  type Workspace,
} from "@spal/kernels/wasm";
import { createHalo, type Halo } from "../rows/halo";
import { localizeColumns } from "../rows/local-columns";
import { Ownership } from "../rows/ownership";
import { countBelow, distinct, indexRange, joinRows, lengthsOf, type Rows } from "../rows/rows";
import { Scatter } from "../rows/scatter";
import { type Communicator, startsOf } from "../world/communicator";
import { copyTable, readRows, rowsReaching, writeRows } from "./float32-rows";

/** The columns of a rank's rows: its own, and then its ghosts. */
class Columns implements Ghosts {
  readonly algebra: RankAlgebra;
  readonly ownership: Ownership;
  /** The global index of each ghost, ascending. */
  readonly indices: Int32Array;
  readonly scatter: Scatter;
  private readonly owner: Workspace;
  /** For each size of an entry, room for a vector with its ghosts. */
  private readonly extended = new Map<number, { address: number; halo: Halo }>();

  constructor(algebra: RankAlgebra, owner: Workspace, ownership: Ownership, indices: Int32Array) {
    this.algebra = algebra;
    this.owner = owner;
    this.ownership = ownership;
    this.indices = indices;
    this.scatter = new Scatter(ownership, indices);
  }

  get ownColumns(): number {
    return this.ownership.count;
  }

  get count(): number {
    return this.ownColumns + this.indices.length;
  }

  extend(x: number, entryBytes: number): number {
    const ownBytes = entryBytes * this.ownColumns;
    let room = this.extended.get(entryBytes);
    if (room === undefined) {
      const address = this.owner.allocate(entryBytes * this.count);
      room = { address, halo: createHalo(this.scatter, address + ownBytes, entryBytes) };
      this.extended.set(entryBytes, room);
    }
    room.halo.start(x);
    heap.u8(room.address, ownBytes).set(heap.u8(x, ownBytes));
    room.halo.finish();
    return room.address;
  }

  localOf(global: number): number {
    const { ownership } = this;
    return ownership.owns(global) ? global - ownership.first : ownership.count + countBelow(this.indices, global);
  }
}

const columnsOf = (A: Float32Matrix | undefined): Columns | undefined => A?.ghosts as Columns | undefined;
const withoutGhosts = (A: Float32Matrix): Float32Matrix => ({ ...A, ghosts: undefined });

/** What turns a column of A into its global index. */
function globalColumns(A: Float32Matrix, { first, count }: Ownership): (column: number) => number {
  const indices = columnsOf(A)?.indices ?? [];
  return (column) => (column < count ? first + column : indices[column - count]);
}

/** A with other columns for its ghosts, and room for further rows. Only its rows at the boundary are copied. */
function renumbered(owner: Workspace, A: Float32Matrix, to: Columns, rows: number = A.rows): Float32Matrix {
  const table = copyTable(owner, A, rows);
  const boundary = rowsReaching(A, to.ownColumns);
  const globalOf = globalColumns(A, to.ownership);
  const entries = readRows(A, boundary, (column) => to.localOf(globalOf(column)));
  writeRows(owner, table, boundary, entries);
  return { rows, columns: to.count, entries: A.entries, table };
}

export class RankAlgebra implements DistributedAlgebra {
  readonly processes: number;
  private readonly communicator: Communicator;

  constructor(communicator: Communicator) {
    this.communicator = communicator;
    this.processes = communicator.size;
  }

  /** Gives A its ghosts. Its entries, which fill `words` without gaps, have global columns, and get local ones. */
  distribute(
    owner: Workspace,
    A: Omit<Float32Matrix, "columns">,
    words: Int32Array,
    columns: Ownership,
  ): Float32Matrix {
    const ghosts = new Columns(this, owner, columns, localizeColumns(columns, words, words, 2));
    return { ...A, columns: ghosts.count, ghosts };
  }

  product(owner: Workspace, A: Float32Matrix, B: Float32Matrix, C?: Float32Matrix): Float32Matrix {
    const ownership = (columnsOf(B) ?? columnsOf(C))?.ownership ?? new Ownership(this.communicator, B.columns);
    const scatter = columnsOf(A)?.scatter;
    const fetched = scatter?.rows(readRows(B, scatter.served.values, globalColumns(B, ownership)));
    const ghosts = this.columnsFor(owner, ownership, [columnsOf(B)?.indices, columnsOf(C)?.indices, fetched?.column]);
    return owner.withScratch((scratch) => {
      const tall = renumbered(scratch, B, ghosts, A.columns);
      if (fetched !== undefined) {
        const column = fetched.column.map((global) => ghosts.localOf(global));
        writeRows(scratch, tall.table, indexRange(B.rows, A.columns), { ...fetched, column });
      }
      return { ...product(owner, withoutGhosts(A), tall, C && renumbered(scratch, C, ghosts)), ghosts };
    });
  }

  transpose(owner: Workspace, A: Float32Matrix): Float32Matrix {
    const { scatter, ownColumns: rows } = columnsOf(A) as Columns;
    const ownership = new Ownership(this.communicator, A.rows);
    const local = transpose(owner, withoutGhosts(A));
    const toGlobal = (column: number): number => ownership.first + column;
    const arrived = scatter.rowsToOwners(readRows(local, indexRange(rows, A.columns), toGlobal));
    const ghosts = this.columnsFor(owner, ownership, [arrived.column]);
    const grown = distinct(scatter.served.values.slice());
    const targets = scatter.served.values.map((row) => countBelow(grown, row));
    const joined = joinRows(readRows(local, grown, toGlobal), arrived, targets);
    writeRows(owner, local.table, grown, { ...joined, column: joined.column.map((global) => ghosts.localOf(global)) });
    return { rows, columns: ghosts.count, entries: local.entries + arrived.column.length, table: local.table, ghosts };
  }

  ownBlock(owner: Workspace, A: Float32Matrix): Float32Matrix {
    const { ownColumns: columns } = columnsOf(A) as Columns;
    const [table, boundary] = [copyTable(owner, A), rowsReaching(A, columns)];
    const entries = readRows(A, boundary, (column) => (column < columns ? column : -1));
    writeRows(owner, table, boundary, entries);
    return { rows: A.rows, columns, entries: A.entries, table };
  }

  gatherMatrix(owner: Workspace, A: Float32Matrix): Float32Matrix {
    const { communicator } = this;
    const ownership = columnsOf(A)?.ownership ?? new Ownership(communicator, A.columns);
    const own = readRows(A, indexRange(0, A.rows), globalColumns(A, ownership));
    const whole: Rows = {
      rowStart: startsOf(communicator.concatenate(lengthsOf(own))),
      column: communicator.concatenate(own.column),
      value: communicator.concatenate(own.value),
    };
    const rows = whole.rowStart.length - 1;
    const table = owner.allocate(8 * rows);
    writeRows(owner, table, indexRange(0, rows), whole);
    return { rows, columns: ownership.total, entries: whole.column.length, table };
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
