import { WasmModule } from "@spal/kernels/wasm";
import { binary, type Exports } from "../generated/scaling";

export const wasm: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);
