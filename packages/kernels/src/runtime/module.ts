import { type Exports as Decoder, binary as decoderBinary } from "../generated/decoder";
import type { Kernel } from "./control";
import { heap, withArena } from "./heap";
import { ownConnections } from "./pool";
import { startShadow } from "./shadow";
import SWAPPED_BYTES from "./swapped-bytes.json";

type Kernels<Exports> = { readonly [Name in keyof Exports]: Kernel & Kernel<Exports[Name]> };

/** The import `env.memory`, which the byte that says "shared" follows. */
const MEMORY_IMPORT = "\x03env\x06memory\x02";
const PRIVATE_WITH_MAXIMUM = 1;

/** How every binary begins in base64. */
const BASE64_START = "AGFz";

/** Gives each character's byte. The host is asked first, since a loop that runs once runs in the interpreter. */
function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  if (globalThis.Buffer) globalThis.Buffer.from(bytes.buffer).write(text, "latin1");
  else for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}

/** Undoes `asLiteral` of scripts/build-wasm.mjs. */
function decode(text: string): Uint8Array<ArrayBuffer> {
  if (text.startsWith(BASE64_START)) return bytesOf(atob(text));
  const { translate } = decoder.exports;
  const bytes = bytesOf(text);
  const table = new Uint8Array(256).map((_, byte) => byte);
  for (const [first, second] of SWAPPED_BYTES) [table[first], table[second]] = [second, first];
  return withArena((arena) => {
    const address = arena.copy(bytes);
    translate(address, bytes.length, arena.copy(table));
    bytes.set(heap.u8(address, bytes.length));
    return bytes;
  });
}

function makeMemoryPrivate(binary: Uint8Array): void {
  const at = binary.findIndex((_, k) => [...MEMORY_IMPORT].every((c, i) => binary[k + i] === c.charCodeAt(0)));
  binary[at + MEMORY_IMPORT.length] = PRIVATE_WITH_MAXIMUM;
}

interface Loaded<Exports> {
  readonly compiled: WebAssembly.Module;
  readonly exports: Exports;
  readonly kernels: Kernels<Exports>;
}

/** An embedded WebAssembly module on the shared heap. It is compiled on first use. */
export class WasmModule<Exports extends object> {
  private readonly text: string;
  private loaded: Loaded<Exports> | undefined;

  /** `text` is the binary in base64, or as the build embeds it. */
  constructor(text: string) {
    this.text = text;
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
    const binary = decode(this.text);
    if (!heap.shared) makeMemoryPrivate(binary);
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

const decoder = /* @__PURE__ */ new WasmModule<Decoder>(decoderBinary);
