export { FileError } from "./errors";
export type { MatrixFile, MatrixOptions, OpenOptions, RowsOptions, VectorOptions } from "./matrix-file";
export { openFile, readMatrixFile, readVectorFile } from "./node/read";
export { checkWritable, writeFile } from "./node/write";
export type { Format, RowRange, Variable } from "./variable";
export type { ArrayData, FileData } from "./write/data";
