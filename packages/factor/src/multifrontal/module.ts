import { WasmModule } from "@spal/kernels/wasm";
import { binary } from "../generated/multifrontal";

type Address = number;
/** A boolean crosses into WebAssembly as 0 or 1. */
type Flag = number;

/** The functions of assembly/multifrontal.ts, where they are described. */
interface NumericExports {
  nodeBytes(): number;
  taskBytes(): number;
  exchangeBytes(): number;
  memberBytes(size: number, largestOrder: number): number;

  buildTree(
    tree: Address,
    nodes: Address,
    size: number,
    fronts: number,
    firstPivot: Address,
    parent: Address,
    borderStart: Address,
  ): void;
  setIndices(tree: Address, order: Address, position: Address, border: Address, relative: Address): void;
  estimateCosts(tree: Address, solving: Flag): number;
  makeSchedule(
    tree: Address,
    schedule: Address,
    tasks: Address,
    capacity: number,
    solving: Flag,
    limit: number,
    least: number,
  ): void;
  planFactorMemory(tree: Address, schedule: Address, numberBytes: number, symmetric: Flag, sizes: Address): void;
  planUpdates(tree: Address, schedule: Address): number;

  setSource(
    source: Address,
    tree: Address,
    rowStart: Address,
    column: Address,
    value: Address,
    rowScale: Address,
    columnScale: Address,
    shift: Address,
    parts: number,
    cursors: Address,
  ): void;
  surveyParts(first: number, last: number, source: Address): void;
  chooseScale(source: Address): number;
  fingerprintOf(source: Address): bigint;
  placeColumns(source: Address, factor: Address): void;
  deliverParts(first: number, last: number, source: Address, factor: Address): void;
  hasMisfit(source: Address): Flag;
  findMisfit(source: Address, frontOf: Address): number;

  setFactor(
    factor: Address,
    tree: Address,
    single: Flag,
    symmetric: Flag,
    lower: Address,
    upper: Address,
    exchanges: Address,
    rowScale: Address,
    columnScale: Address,
  ): void;
  setMember(
    member: Address,
    factor: Address,
    source: Address,
    stacks: Address,
    stacksEnd: Address,
    keptBlocks: Address,
    leastPivot: number,
    threshold: number,
  ): void;
  startFactorization(factor: Address, source: Address, schedule: Address, board: Address, threads: number): void;
  factorTree(member: number, members: Address, stride: number, schedule: Address, board: Address): void;
  perturbedPivotsOf(member: Address): number;
  negativePivotsOf(member: Address): number;
  readPivots(factor: Address, pivots: Address): void;

  setLanes(
    sides: Address,
    factor: Address,
    lanes: Address,
    laneBytes: number,
    updates: number,
    members: number,
    memberBytes: number,
  ): void;
  startSolve(sides: Address, schedule: Address, count: number, b: Address, x: Address, transposed: Flag): void;
  solveTree(member: number, sides: Address, schedule: Address): void;
}

export const numeric = /* @__PURE__ */ new WasmModule<NumericExports>(binary);

/** Room for any one of the module's records: a Tree, Schedule, Source, Factor, Board or RightHandSides. */
export const RECORD_BYTES = 128;
