import { decodeNumbers, numberAt, section, sizeOf } from "../../bytes/numbers";
import { isRefusal, refuse } from "../../errors";
import { checkCount, checkListing } from "../../limits";
import { COMPLEX, type Contents, type Decoded, denseFromRows, type StoredVariable, unreadable } from "../../variable";
import { PETSC_CLASSES } from "../signatures";
import { fromCompressed } from "../sparse-arrays";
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
}

/** A sequence of big-endian objects. Nothing in the file tells the size of a scalar, or whether it is complex. */
export function openPetsc(bytes: Uint8Array): Contents {
  const indexType = numberAt(bytes, 0, "i4", false) === 0 ? "i8" : "i4";
  const { objects, scalarBytes } = fitScalarSize(bytes, indexType);
  let description: string | undefined;
  if (scalarBytes > 8) description = "complex or in quadruple precision";
  else if (scalarBytes === 8 && arePairsOfSingles(objects)) description = COMPLEX;
  const counts = new Map<string, number>();
  const variables = objects.map((object, k): StoredVariable => {
    const { className, rows, columns } = object;
    counts.set(className, (counts.get(className) ?? 0) + 1);
    // By custom a system is stored as its matrix and then its right-hand side.
    const customary = objects[0].className === "Mat" && (k === 0 || (k === 1 && className === "Vec"));
    const name = customary ? "Ab"[k] : `${className}${counts.get(className)}`;
    if (description !== undefined && className !== "IS") return unreadable(name, rows, columns, description);
    const decode = async () => decodeObject(object, indexType, scalarBytes === 8 ? "f8" : "f4");
    return { name, rows, columns, kind: object.sparse ? "sparse" : "dense", decode };
  });
  return { format: "petsc", variables };
}

/** The size of a scalar is the one with which the objects fill the file exactly. */
function fitScalarSize(bytes: Uint8Array, indexType: IndexType): { objects: PetscObject[]; scalarBytes: number } {
  let usualError: unknown;
  for (const scalarBytes of [8, 4, 16, 32]) {
    try {
      const objects = listObjects(bytes, indexType, scalarBytes);
      if (scalarBytes !== 4 || !areHalvedDoubles(objects)) return { objects, scalarBytes };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      usualError ??= error;
    }
  }
  throw usualError;
}

function listObjects(bytes: Uint8Array, indexType: IndexType, scalarBytes: number): PetscObject[] {
  const objects: PetscObject[] = [];
  let at = 0;
  const take = (length: number) => {
    at += length;
    return section(bytes, at - length, length);
  };
  const integer = () => numberAt(take(sizeOf(indexType)), 0, indexType, false);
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
    const indices = take(
      sizeOf(indexType) * (sparse ? rows + checkCount("entries", entries) : className === "IS" ? rows : 0),
    );
    const scalars = take(scalarBytes * (sparse ? entries : className === "IS" ? 0 : rows * columns));
    objects.push({ className, rows, columns, sparse, indices, scalars });
  }
  return objects;
}

function decodeObject(object: PetscObject, indexType: IndexType, scalarType: "f4" | "f8"): Decoded {
  const { rows, columns } = object;
  const indices = decodeNumbers(object.indices, indexType, false);
  const value = decodeNumbers(object.scalars, scalarType, false);
  if (!object.sparse) return denseFromRows(rows, columns, object.className === "IS" ? indices : value);
  const start = new Float64Array(rows + 1);
  for (let i = 0; i < rows; i++) start[i + 1] = start[i] + indices[i];
  if (start[rows] !== value.length)
    refuse(`The file is damaged: its rows hold ${start[rows]} entries, not ${value.length}.`);
  return fromCompressed("rows", { rows, columns, start, index: indices.subarray(rows), value });
}
