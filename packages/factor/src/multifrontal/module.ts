import { WasmModule } from "@spal/kernels/wasm";
import { binary, type Exports } from "../generated/multifrontal";

/** The functions of assembly/multifrontal.ts. A boolean crosses into WebAssembly as 0 or 1. */
export const numeric = /* @__PURE__ */ new WasmModule<Exports>(binary);

/** Room for any one of the module's records: a Tree, Schedule, Source, Factor, SharedStep or RightHandSides. */
export const RECORD_BYTES = 128;
