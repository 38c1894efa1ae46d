export { FileError } from "./errors";
export { type BytesOptions, openBytes, readMatrix, readVector, writeBytes } from "./in-memory";
export type { MatrixFile, MatrixOptions, OpenOptions, RowsOptions, ShapeOptions, VectorOptions } from "./matrix-file";
export type { Format, RowRange, Variable } from "./variable";
export type { ArrayData, FileData } from "./write/data";
export type { WriteOptions } from "./write/encode";
