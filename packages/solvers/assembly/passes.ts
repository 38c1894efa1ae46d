export { measureCorrection } from "./correction";
export { countSign, flagSign, makeRegular, orderUnknowns } from "./input/layout";
export { primalSign, signRows } from "./input/signs";
export { hasEmptyRow, surveyRows } from "./input/survey";
export { gather, scatter } from "./input/vectors";
export { byZeroDiagonal, isMirrored } from "./input/zero-diagonal";
