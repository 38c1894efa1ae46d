import { decodeNumbers, numberAt, section, sizeOf } from "../../bytes/numbers";
import { latin1 } from "../../bytes/source";
import { refuse } from "../../errors";
import { checkCount, checkListing } from "../../limits";
import { COMPLEX, type Contents, type StoredVariable, unreadable } from "../../variable";
import { type Mat4Header, readMat4Header } from "../signatures";
import { fromCoordinates } from "../sparse-arrays";

export function openMat4(bytes: Uint8Array): Contents {
  const variables: StoredVariable[] = [];
  for (let at = 0; at < bytes.length; ) {
    checkListing(variables.length);
    const header =
      readMat4Header(section(bytes, at, 20)) ?? refuse(`The file is damaged: no variable starts at byte ${at}.`);
    const { rows, columns, type, complex, nameBytes } = header;
    const name = latin1(section(bytes, at + 20, nameBytes)).split("\0")[0];
    const data = section(bytes, at + 20 + nameBytes, rows * columns * sizeOf(type) * (complex ? 2 : 1));
    variables.push(
      header.storage === "sparse" ? sparseVariable(name, header, data) : denseVariable(name, header, data),
    );
    at += 20 + nameBytes + data.length;
  }
  return { format: "mat4", variables };
}

function denseVariable(
  name: string,
  { rows, columns, type, little, complex, storage }: Mat4Header,
  data: Uint8Array,
): StoredVariable {
  if (complex || storage === "text") return unreadable(name, rows, columns, complex ? COMPLEX : "text");
  return {
    name,
    rows,
    columns,
    kind: "dense",
    decode: async () => ({ rows, columns, value: decodeNumbers(data, type, little) }),
  };
}

/** A table of 1-based triplets, whose last row holds the size. A fourth column holds imaginary parts. */
function sparseVariable(
  name: string,
  { rows: height, columns: width, type, little }: Mat4Header,
  data: Uint8Array,
): StoredVariable {
  if (height === 0 || width < 3) refuse("The file is damaged: a sparse matrix is not a table of triplets.");
  const size = sizeOf(type);
  const rows = checkCount("rows", numberAt(data, (height - 1) * size, type, little));
  const columns = checkCount("columns", numberAt(data, (2 * height - 1) * size, type, little));
  if (width > 3) return unreadable(name, rows, columns, COMPLEX);
  const part = (k: number) => decodeNumbers(section(data, k * height * size, (height - 1) * size), type, little);
  const indices = (k: number) => part(k).map((index) => index - 1);
  return {
    name,
    rows,
    columns,
    kind: "sparse",
    decode: async () => fromCoordinates(rows, columns, indices(0), indices(1), part(2)),
  };
}
