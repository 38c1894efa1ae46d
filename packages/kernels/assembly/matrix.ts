export { extractRows, measureRows } from "./matrix/blocked/extract";
export { multiplyBlock, multiplyMagnitudes } from "./matrix/blocked/multiply";
export { multiplyLanes, multiplyScalars } from "./matrix/float32/apply";
export { arrangeNodes } from "./matrix/float32/field";
export { formProduct, formProductRows, missingEntries } from "./matrix/float32/product";
export { placeRows, sumLengths } from "./matrix/float32/rows";
export { countColumns, scatterColumns } from "./matrix/float32/transpose";
export { widenRows } from "./matrix/float32/widen";
