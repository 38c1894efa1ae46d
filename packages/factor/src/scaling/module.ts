import { WasmModule } from "@spal/kernels/wasm";
import { binary } from "../generated/scaling";

type Exports = Record<"scaledMaxima" | "linkMirrors" | "signOf", (...args: number[]) => number>;

export const wasm: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);

/** Rows for each call of a kernel. Optimised code takes over from one call to the next. */
export const ROWS_PER_CALL = 256;
