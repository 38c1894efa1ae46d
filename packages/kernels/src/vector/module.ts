import { type Exports as AllExports, binary } from "../generated/kernels";
import { WasmModule } from "../runtime/module";

/** A vector, which a kernel gets by its address. */
interface Entries {
  readonly address: number;
}

type CsrProduct = [rowStart: number, column: number, value: number, x: Entries, y: Entries];

/** The arguments of the kernels of assembly/kernels.ts, after the five that assembly/blocks.ts describes. */
export interface KernelArguments {
  add: [out: Entries, x: Entries, alpha: number, y: Entries];
  addCombination: [table: number, count: number, w: Entries];
  addDiagonal: [out: Entries, w: Entries, from: number, x: Entries];
  addTwo: [out: Entries, x: Entries, alpha: number, y: Entries, beta: number, z: Entries];
  clear: [out: Entries];
  csrExactResidual: [
    rowStart: number,
    column: number,
    value: number,
    z: Entries,
    b: Entries,
    r: Entries,
    terms: Entries,
  ];
  csrMagnitudes: CsrProduct;
  csrProduct: CsrProduct;
  dot: [x: Entries, y: Entries];
  gradientStep: [alpha: number, s: Entries, q: Entries, d: Entries];
  multiply: [out: Entries, w: Entries, x: Entries];
  project: [table: number, count: number, w: Entries];
  scale: [out: Entries, alpha: number, x: Entries];
  shiftedSquares: [s: Entries, w: Entries, from: number, x: Entries];
  slicedMagnitudes: [table: number, x: Entries, y: Entries];
  slicedProduct: [table: number, x: Entries, y: Entries];
}

export type KernelName = keyof KernelArguments;

type Numbers<Arguments> = { [K in keyof Arguments]: number } & number[];

type Exports = {
  [Name in KernelName]: (
    first: number,
    last: number,
    size: number,
    sums: number,
    stride: number,
    ...rest: Numbers<KernelArguments[Name]>
  ) => void;
} & Omit<AllExports, KernelName>;

export const wasm: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);
