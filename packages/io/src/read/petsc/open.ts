import { decodeNumbers, numberAt, section, sizeOf } from "../../bytes/numbers";
import { refuse } from "../../errors";
import { checkCount, checkListing } from "../../limits";
import { COMPLEX, type Contents, type Decoded, denseFromRows, type StoredVariable, unreadable } from "../../variable";
import { PETSC_CLASSES } from "../signatures";
import { fromCompressed } from "../sparse-arrays";
import { nameObjects } from "./names";
import { areHalvedDoubles, arePairsOfSingles } from "./scalars";

type IndexType = "i4" | "i8";

interface PetscObject {
  className: string;
  rows: number;
  columns: number;
  sparse: boolean;
  /** The lengths of the rows and then the column indices, or the members of an index set. */
  indices: Uint8Array;
  scalars: Uint8Array;
  scalarBytes: number;
}

/** A sequence of big-endian objects. Nothing in the file tells the size of a scalar, or whether it is complex. */
export function openPetsc(bytes: Uint8Array): Contents {
  const indexType = numberAt(bytes, 0, "i4", false) === 0 ? "i8" : "i4";
  const objects = listObjects(bytes, indexType);
  const ofSize = (size: number) =>
    objects.filter(({ scalarBytes }) => scalarBytes === size).map(({ scalars }) => scalars);
  // One file has one precision, so beside single precision, eight bytes are a complex number.
  const eightAreComplex = ofSize(4).length > 0 || arePairsOfSingles(ofSize(8));
  const names = nameObjects(objects.map(({ className }) => className));
  const variables = objects.map((object, k): StoredVariable => {
    const { rows, columns, scalarBytes } = object;
    const name = names[k];
    if (object.scalars.length > 0) {
      if (scalarBytes > 8) return unreadable(name, rows, columns, `${COMPLEX} or in quadruple precision`);
      if (scalarBytes === 8 && eightAreComplex) return unreadable(name, rows, columns, COMPLEX);
    }
    return {
      name,
      rows,
      columns,
      kind: object.sparse ? "sparse" : "dense",
      decode: async () => decodeObject(object, indexType),
    };
  });
  return { format: "petsc", variables };
}

function listObjects(bytes: Uint8Array, indexType: IndexType): PetscObject[] {
  const objects: PetscObject[] = [];
  const indexBytes = sizeOf(indexType);
  let at = 0;
  /** That of the latest object with values. */
  let scalarBytes: number | undefined;

  function take(length: number): Uint8Array {
    at += length;
    return section(bytes, at - length, length);
  }
  const integer = () => numberAt(take(indexBytes), 0, indexType, false);

  /** The least size with which `count` scalars end where the next object starts, or the file ends. */
  function fitScalarSize(count: number): number {
    const usual = scalarBytes ?? 8;
    const fits = (size: number) => {
      const end = at + size * count;
      if (end + indexBytes <= bytes.length) return numberAt(bytes, end, indexType, false) in PETSC_CLASSES;
      // Smaller scalars at the very end may be larger ones that are cut off.
      return (
        end === bytes.length && (size >= usual || (scalarBytes === undefined && !areHalvedDoubles(bytes.subarray(at))))
      );
    };
    return [4, 8, 16, 32].find(fits) ?? usual;
  }

  while (at < bytes.length) {
    checkListing(objects.length);
    const className =
      PETSC_CLASSES[integer()] ??
      refuse(`The file is damaged, or its object ${objects.length + 1} is not a Mat, Vec or IS.`);
    const rows = checkCount("rows", integer());
    const columns = className === "Mat" ? checkCount("columns", integer()) : 1;
    // A dense matrix has −1 for its number of entries.
    const entries = className === "Mat" ? integer() : -1;
    const sparse = entries !== -1;
    const indices = take(indexBytes * (sparse ? rows + checkCount("entries", entries) : className === "IS" ? rows : 0));
    const count = sparse ? entries : className === "IS" ? 0 : rows * columns;
    if (count > 0) scalarBytes = fitScalarSize(count);
    const size = scalarBytes ?? 8;
    objects.push({ className, rows, columns, sparse, indices, scalars: take(size * count), scalarBytes: size });
  }
  return objects;
}

function decodeObject(object: PetscObject, indexType: IndexType): Decoded {
  const { rows, columns } = object;
  const indices = decodeNumbers(object.indices, indexType, false);
  const value = decodeNumbers(object.scalars, object.scalarBytes === 8 ? "f8" : "f4", false);
  if (!object.sparse) return denseFromRows(rows, columns, object.className === "IS" ? indices : value);
  const start = new Float64Array(rows + 1);
  for (let i = 0; i < rows; i++) start[i + 1] = start[i] + indices[i];
  if (start[rows] !== value.length) {
    refuse(`The file is damaged: its rows hold ${start[rows]} entries, not ${value.length}.`);
  }
  return fromCompressed("rows", { rows, columns, start, index: indices.subarray(rows), value });
}
