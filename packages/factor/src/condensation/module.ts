import { WasmModule } from "@spal/kernels/wasm";
import { binary, type Exports } from "../generated/condensation";

export const wasm: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);

export const PURPOSE = "The factorization";

/** Rough nanoseconds that a pass spends on an entry. */
export const ENTRY_COST = 2;
