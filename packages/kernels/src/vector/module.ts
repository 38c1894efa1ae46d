import { binary } from "../generated/kernels";
import type { KernelFunction } from "../runtime/control";
import { WasmModule } from "../runtime/module";

/** The exports of assembly/kernels.ts, where each is described. */
export type KernelName =
  | "add"
  | "addBlockSums"
  | "addCombination"
  | "addDiagonal"
  | "addTwo"
  | "clear"
  | "csrMagnitudes"
  | "csrProduct"
  | "dot"
  | "gradientStep"
  | "multiply"
  | "project"
  | "scale"
  | "shiftedSquares"
  | "slicedProduct";

export const wasm: WasmModule<Record<KernelName, KernelFunction>> = /* @__PURE__ */ new WasmModule(binary);
