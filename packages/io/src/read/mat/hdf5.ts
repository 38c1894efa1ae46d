import type { Dataset, Group } from "h5wasm";
import { isRefusal, refuse } from "../../errors";
import { checkCount, checkDecodedSize, checkExpansion, checkListing } from "../../limits";
import {
  COMPLEX,
  type Contents,
  type Decoded,
  type StoredVariable,
  surplusDimensions,
  unreadable,
} from "../../variable";
import { fromCompressed } from "../sparse-arrays";

/** Runs work on the root of the file. Nothing stays open in between. */
type Visit = <Result>(work: (root: Group) => Result) => Result;

const NUMERIC_CLASS = /^(double|single|logical|u?int(8|16|32|64))$/;

/** HDF5's classes of data types. */
const TYPE = { integer: 0, float: 1, compound: 6 };

/** The library's own memory holds at most this many values at a time. */
const SLICE_VALUES = 2 ** 22;

/** What `save -v7.3` writes: HDF5 behind a MAT-file header. */
export async function openMat73(bytes: Uint8Array): Promise<Contents> {
  const { File, ready } = await import("h5wasm");
  const library = await ready;
  const visit: Visit = (work) => {
    const path = `/spal-${Math.random().toString(36).slice(2)}.mat`;
    let file: InstanceType<typeof File> | undefined;
    try {
      // Otherwise the library prints its errors and carries on.
      library.activate_throwing_error_handler();
      library.FS.writeFile(path, bytes, { canOwn: true } as object);
      file = new File(path, "r");
      return work(file);
    } catch (cause) {
      if (isRefusal(cause)) throw cause;
      return refuse("The file is truncated or damaged: its HDF5 structure cannot be read.", { cause });
    } finally {
      try {
        file?.close();
      } catch {
        // A damaged file may fail again here, and its first error says more.
      }
      library.FS.unlink(path);
      library.deactivate_throwing_error_handler();
    }
  };
  const variables: StoredVariable[] = [];
  let seen = 0;

  function list(group: Group, prefix: string, depth: number): void {
    // The groups #refs# and #subsystem# hold the insides of cells and objects.
    for (const key of group.keys().filter((name) => !name.startsWith("#"))) {
      checkListing(seen++, depth);
      const member = group.get(key);
      const name = prefix + key;
      if (isDataset(member)) variables.push(denseVariable(name, member, visit, bytes.length));
      else if (!isGroup(member)) continue;
      else if ("MATLAB_sparse" in member.attrs) variables.push(sparseVariable(name, member, visit, bytes.length));
      else if ((classOf(member) ?? "struct") === "struct") list(member, `${name}.`, depth + 1);
      else variables.push(unreadable(name, 1, 1, "an object"));
    }
  }
  visit((root) => list(root, "", 0));
  return { format: "mat7.3", variables };
}

const isDataset = (entity: unknown): entity is Dataset => (entity as Dataset | null)?.type === "Dataset";
const isGroup = (entity: unknown): entity is Group => (entity as Group | null)?.type === "Group";

const attribute = (entity: Dataset | Group, name: string): unknown => entity.attrs[name]?.value;
const classOf = (entity: Dataset | Group): string | undefined => attribute(entity, "MATLAB_class")?.toString();

function describe(dataset: Dataset, shape: number[]): string | undefined {
  const className = classOf(dataset) ?? "double";
  if (!NUMERIC_CLASS.test(className)) {
    return className === "char" ? "text" : className === "cell" ? "a cell array" : "an object";
  }
  const { type } = dataset.metadata;
  if (type === TYPE.compound) return COMPLEX;
  return type === TYPE.integer || type === TYPE.float ? surplusDimensions(shape) : "a field of a struct array";
}

/** HDF5 lists the dimensions in the opposite order. An empty array holds its dimensions in place of values. */
function denseVariable(name: string, dataset: Dataset, visit: Visit, fileBytes: number): StoredVariable {
  const empty = "MATLAB_empty" in dataset.attrs;
  const shape = empty ? [0, 0] : (dataset.shape ?? [0, 0]).toReversed();
  const [rows = 1, columns = 1] = shape.map((size) => checkCount("rows or columns", size));
  const description = describe(dataset, shape);
  if (description !== undefined) return unreadable(name, rows, columns, description);
  const { path } = dataset;
  const decode = async (): Promise<Decoded> => {
    return {
      rows,
      columns,
      value: empty ? new Float64Array(0) : visit((root) => readNumbers(root.get(path), fileBytes)),
    };
  };
  return { name, rows, columns, kind: "dense", decode };
}

/** Compressed columns in the datasets jc, ir and data. A matrix of zeros has only the first. */
function sparseVariable(name: string, group: Group, visit: Visit, fileBytes: number): StoredVariable {
  const [starts, data] = [group.get("jc"), group.get("data")];
  if (!isDataset(starts)) refuse("The file is damaged: a sparse matrix has no column pointers.");
  const rows = checkCount("rows", Number(attribute(group, "MATLAB_sparse")));
  const columns = checkCount("columns", starts.metadata.total_size - 1);
  if (isDataset(data) && data.metadata.type === TYPE.compound) return unreadable(name, rows, columns, COMPLEX);
  const { path } = group;
  const decode = async () => {
    const [start, index, value] = visit((root) =>
      ["jc", "ir", "data"].map((key) => readNumbers(root.get(`${path}/${key}`), fileBytes)),
    );
    return fromCompressed("columns", { rows, columns, start, index, value });
  };
  return { name, rows, columns, kind: "sparse", decode };
}

/** All values in storage order, or none if the dataset is absent. */
function readNumbers(dataset: unknown, fileBytes: number): Float64Array {
  if (!isDataset(dataset)) return new Float64Array(0);
  const { shape, size, type } = dataset.metadata;
  if (shape === null || size > 8 || (type !== TYPE.integer && type !== TYPE.float)) {
    refuse("The file is damaged: an array does not hold numbers.");
  }
  const count = shape.reduce((a, b) => a * b, 1);
  checkExpansion(count * size, fileBytes);
  checkDecodedSize(8 * count, fileBytes);
  if (shape.length === 0) return Float64Array.of(Number(dataset.value));
  const values = new Float64Array(count);
  const stride = count / shape[0];
  const step = Math.ceil(SLICE_VALUES / stride);
  for (let first = 0; first * stride < count; first += step) {
    const part = dataset.slice([[first, Math.min(first + step, shape[0])]]) as ArrayLike<number | bigint>;
    for (let k = 0; k < part.length; k++) values[first * stride + k] = Number(part[k]);
  }
  return values;
}
