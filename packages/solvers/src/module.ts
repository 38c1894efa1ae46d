import { WasmModule } from "@spal/kernels/wasm";
import { binary, type Exports } from "./generated/passes";

/**
 * The functions of assembly/passes.ts. Each runs once or twice in a solve. In a new process JavaScript would spend most
 * of such a loop in its interpreter.
 */
export const wasm: WasmModule<Exports> = /* @__PURE__ */ new WasmModule(binary);
