import type { Kernel } from "./control";
import { heap } from "./heap";
import { ownConnections } from "./pool";
import { startShadow } from "./shadow";

type Kernels<Exports> = { readonly [Name in keyof Exports]: Kernel & Kernel<Exports[Name]> };

/** The import `env.memory`, which the byte that says "shared" follows. */
const MEMORY_IMPORT = "\x03env\x06memory\x02";
const PRIVATE_WITH_MAXIMUM = 1;

/** By the host where it can: the loop runs once, and so in the interpreter, at a tenth of a small first solve. */
function decode(base64: string): Uint8Array<ArrayBuffer> {
  const { fromBase64 } = Uint8Array as { fromBase64?(text: string): Uint8Array<ArrayBuffer> };
  const decoded = fromBase64?.(base64) ?? globalThis.Buffer?.from(base64, "base64");
  if (decoded !== undefined) return decoded;
  const text = atob(base64);
  const binary = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) binary[k] = text.charCodeAt(k);
  return binary;
}

interface Loaded<Exports> {
  readonly compiled: WebAssembly.Module;
  readonly exports: Exports;
  readonly kernels: Kernels<Exports>;
}

/** An embedded WebAssembly module on the shared heap. It is compiled on first use. */
export class WasmModule<Exports extends object> {
  private readonly base64: string;
  private loaded: Loaded<Exports> | undefined;

  constructor(base64: string) {
    this.base64 = base64;
  }

  /** The functions, to call on this thread. An address that one returns needs `>>> 0`. */
  get exports(): Exports {
    this.loaded ??= this.load();
    return this.loaded.exports;
  }

  /** The same functions, to pass to `runBlocks` or `runTeam`. */
  get kernels(): Kernels<Exports> {
    this.loaded ??= this.load();
    return this.loaded.kernels;
  }

  /** @internal The code, to run on another memory. */
  get compiled(): WebAssembly.Module {
    this.loaded ??= this.load();
    return this.loaded.compiled;
  }

  private load(): Loaded<Exports> {
    const binary = decode(this.base64);
    if (!heap.shared) binary[atob(this.base64).indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length] = PRIVATE_WITH_MAXIMUM;
    const compiled = new WebAssembly.Module(binary);
    const { exports } = new WebAssembly.Instance(compiled, {
      ...ownConnections().imports,
      env: { memory: heap.memory },
    });
    if ("checksBounds" in exports) startShadow();
    // The binary reaches the workers through the heap. A message would hold them up, needed or not.
    const binaryLength = binary.length;
    const binaryAddress = heap.allocate(binaryLength);
    heap.u8(binaryAddress, binaryLength).set(binary);
    const kernels = Object.entries(exports).map(([name, call], index) => [
      name,
      { call, binaryAddress, binaryLength, index },
    ]);
    return { compiled, exports: exports as Exports, kernels: Object.fromEntries(kernels) };
  }
}
