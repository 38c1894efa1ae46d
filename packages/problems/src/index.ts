export type { CellType, Mesh } from "./elements/mesh";
export type { Fields, PorousFields } from "./fields/fields";
export { interpolate } from "./fields/interpolate";
export { toVtu } from "./fields/vtu";
export { PicardError } from "./flow/picard";
export { generatePart, generateProblem, type ProblemName, problemLevels, problemNames } from "./generate-problem";
export { generateKkt, type KktOptions, type KktSystem } from "./kkt/generate-kkt";
export type { GeneratedSystem, PartOptions, Problem, ProblemOptions, ProblemPart, ProblemProgress } from "./problem";
