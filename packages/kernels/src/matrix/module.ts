import { binary, type Exports } from "../generated/matrix";
import { WasmModule } from "../runtime/module";

/** The kernels of the blocked and the single-precision forms. Only a program that uses one of these loads them. */
export const wasm: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);
