// Several processes read one .npy file, each its own range of the values.
import { decodeNumbers, type NumberType, sizeOf } from "../../bytes/numbers";
import type { Source } from "../../bytes/source";
import { refuseNotFinite } from "../../convert";
import { inFile } from "../../errors";
import { shareOf, type Team } from "../../team";
import type { Entries } from "../../variable";

/** An array of real numbers that fills a file from `dataStart` to its end. */
export interface StoredArray {
  readonly slice: NonNullable<Source["slice"]>;
  readonly rows: number;
  readonly columns: number;
  readonly type: NumberType;
  readonly little: boolean;
  readonly byColumns: boolean;
  readonly dataStart: number;
}

export function readNpyPart(name: string, array: StoredArray, team: Team): Promise<Entries> {
  const { slice, rows, columns, type, little, byColumns, dataStart } = array;
  const { first, end } = shareOf(team, rows * columns);

  async function read(): Promise<Entries> {
    const bytes = await slice(dataStart + first * sizeOf(type), dataStart + end * sizeOf(type)).whole();
    const value = decodeNumbers(bytes, type, little);
    const run = byColumns ? rows : columns;
    const within = new Int32Array(value.length).map((_, k) => (first + k) % run);
    const across = within.map((_, k) => Math.floor((first + k) / run));
    const [row, column] = byColumns ? [within, across] : [across, within];
    const bad = value.findIndex((entry) => !Number.isFinite(entry));
    if (bad >= 0) refuseNotFinite(value[bad], row[bad], column[bad]);
    return { rows, columns, row, column, value };
  }

  return team.together(() => inFile(name, read));
}
