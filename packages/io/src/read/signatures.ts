import { type NumberType, viewOf } from "../bytes/numbers";

/** An editor may have turned a byte-order mark into three letters. */
export const MATRIX_MARKET_BANNER =
  /^(?:ï»¿)?[^\S\r\n]*"?%{1,2}[^\S\r\n]*matrix[ _-]?market\w*[\s,;"]+(?=matrix|vector)/im;

/** What is left of a banner that does not match. Read as bare numbers, such a file would silently lose its symmetry. */
export const DAMAGED_BANNER =
  /%matrix[ _-]?market|\b(coordinate|array)\W{1,9}(real|integer|complex|pattern)\W{1,9}(general|symm|skew|herm)/i;

export const OCTAVE_VARIABLE = /^[ \t]*[#%] ?name ?:.*[\r\n]\s*[#%] ?type ?:/im;

/** The third line of a Harwell-Boeing file: a type such as RUA, then rows, columns and entries. */
export const HARWELL_BOEING_TYPE = /^\s*[rcpiq][suhzr][ae](\s+\d+){3,4}\s*$/i;

/** The second line of a Rutherford-Boeing supplement: type, side, organisation, a key, the field and the sizes. */
export const SUPPLEMENT_TYPE =
  /^(ord|rhs|sln|est|evl|svl|evc|svc|sbv|sbm|sbp|ipt|icv|lvl|geo|avl).(.).{10}([rcip])((?:\s+\d+){2,3})\s*$/i;

export const FREEFEM_BANNER = /^\W*#\s*(Sparse Matrix \(Morse\)|HashMatrix Matrix \(COO\))/im;

/** The line that starts a view, with the class and any name. Old versions say "Matrix" and "Vector". */
export const PETSC_OBJECT = /^[ \t]*(Mat|Vec)(?:rix|tor)? Object: *(?:(\S.{0,200}?) +)?\d+ MPI process/im;

/** The ranges of the rows and of the columns, and then an entry or the next part's ranges. */
export const HYPRE_MATRIX = /^\s*(\d+) +(-?\d+) +\d+ +-?\d+ *[\r\n]+ *(\d+) +\d+ +\S+ *([\r\n]+ *\d+ +\d+ +\S+|\s*$)/;

/** The range, and then its first index with a value as %.14e prints it. */
export const HYPRE_VECTOR = /^\s*(\d+) +\d+ *[\r\n]+ *\1 +-?\d\.\d{6,}e[-+]\d+ *([\r\n]|$)/i;

export const ASSIGNMENT = /^\s*[\p{L}_][\p{L}\d_.]*\s*=/u;

/** A line that opens a list of numbers or an object of JSON, perhaps as an argument or to give it a name. */
export const LITERAL =
  /^\s*([\p{L}_][\p{L}\d_.]*\s*=\s*)?([\w.]+\(){0,4}((U?Int|Float)\d*|Any|Real)?(\[\s*([-+−.\d[\]({%#]|np\.|$)|\{\s*(["']|$))/u;

export const NPY_MAGIC = "\x93NUMPY";

export const PETSC_CLASSES: Record<number, string | undefined> = { 1211214: "Vec", 1211216: "Mat", 1211218: "IS" };

/** With 64-bit indices the class comes after four zero bytes. */
export function isPetsc(head: Uint8Array): boolean {
  return head.length >= 8 && (viewOf(head).getInt32(0) || viewOf(head).getInt32(4)) in PETSC_CLASSES;
}

export interface Mat4Header {
  little: boolean;
  type: NumberType;
  storage: "dense" | "text" | "sparse";
  rows: number;
  columns: number;
  complex: boolean;
  nameBytes: number;
}

/** Level 4 has no signature, only five integers. The decimal digits of the first are byte order, 0, type and storage. */
export function readMat4Header(bytes: Uint8Array): Mat4Header | undefined {
  if (bytes.length < 20) return undefined;
  const view = viewOf(bytes);
  const little = view.getUint32(0, true) < 1000;
  const [code, rows, columns, imaginary, nameBytes] = [0, 4, 8, 12, 16].map((at) => view.getInt32(at, little));
  const digits = little ? code : code - 1000;
  const type = (["f8", "f4", "i4", "i2", "u2", "u1"] as const)[Math.floor(digits / 10)];
  const storage = (["dense", "text", "sparse"] as const)[digits % 10];
  if (!type || !storage || rows < 0 || columns < 0 || imaginary >>> 0 > 1 || nameBytes < 1 || nameBytes > 4096) {
    return undefined;
  }
  return { little, type, storage, rows, columns, complex: imaginary === 1, nameBytes };
}

/** Formats that are not read, by the position and bytes of their signatures, with what to do about them. */
export const FOREIGN_FORMATS: readonly [at: number, signature: string, reason: string][] = [
  [0, "BZh", "It is compressed with bzip2. Decompress it first, or use gzip."],
  [0, "\xfd7zXZ", "It is compressed with xz. Decompress it first, or use gzip."],
  [0, "\x28\xb5\x2f\xfd", "It is compressed with Zstandard. Decompress it first, or use gzip."],
  [0, "7z\xbc\xaf", "It is a 7-Zip archive. Unpack it first."],
  [0, "\x89HDF", "It is an HDF5 file, but not a MAT-file. In Octave, save it with -v7."],
  [0, "Octave-1-", "It is in Octave's binary format. Save it with -v7 or -text."],
  [0, "\xd0\xcf\x11\xe0", "It is a spreadsheet or another Office document. Save it as CSV."],
  [0, "\xff\xfe\0\0", "It is text in UTF-32. Save it as UTF-8."],
  [0, "\0\0\xfe\xff", "It is text in UTF-32. Save it as UTF-8."],
  [0, "version https://git-lfs", "It is a Git LFS pointer, not the data. Fetch that with git lfs pull."],
];
