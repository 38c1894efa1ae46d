export { FileError } from "./errors";
export type { MatrixFile, MatrixOptions, OpenOptions, RowsOptions, ShapeOptions, VectorOptions } from "./matrix-file";
export { openFile, readMatrixFile, readVectorFile } from "./node/read";
export { checkWritable, writeFile } from "./node/write";
export { writeParts } from "./node/write-parts";
export type { Team } from "./team";
export type { Entries, Format, RowRange, Variable } from "./variable";
export type { ArrayData, FileData } from "./write/data";
export type { WriteOptions } from "./write/encode";
