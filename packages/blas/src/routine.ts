// The one function that every thread runs to reach the library. It travels as text, so it may refer to nothing outside
// itself, and has no named inner functions, to which some bundlers add calls of their own helpers.
import type { Routine } from "@spal/kernels/wasm";

/** A call, with one integer, that keeps the library on the calling thread. */
export interface SerialCall {
  readonly prototype: string;
  readonly argument: number;
}

export interface Binding {
  /** The file of the package koffi. */
  readonly koffi: string;
  readonly library: string;
  /** What the library's symbols start with. */
  readonly prefix: string;
  readonly serial?: SerialCall;
}

/** `binding` is JSON: `solveAsync` does not copy options that are nested any deeper. */
export function connect(binding: string, heap: WebAssembly.Memory): Routine {
  const { koffi: path, library: name, prefix, serial }: Binding = JSON.parse(binding);
  const [COLUMN_MAJOR, AS_IT_IS, TRANSPOSED] = [102, 111, 112];
  const ADVICE = { discard: 4, unused: 8, huge: 14 };
  const koffi: typeof import("koffi") = process.getBuiltinModule("node:module").createRequire(path)(path);
  const library = koffi.load(name);
  if (serial !== undefined) library.func(serial.prototype)(serial.argument);
  const [sgemm, dgemm] = [
    ["s", "float"],
    ["d", "double"],
  ].map(([letter, real]) => {
    const matrix = "uintptr_t, int";
    return library.func(
      `void ${prefix}cblas_${letter}gemm(int, int, int, int, int, int, ${real}, ${matrix}, ${matrix}, ${real}, ${matrix})`,
    );
  });
  // A shared memory never moves: all of its address space is reserved when it is made.
  const base = Number(koffi.address(new Uint8Array(heap.buffer, 0, 1)));
  const product: Routine = {
    call(bytes, m, n, k, A, B, lda, beta, C, ldc): void {
      const gemm = bytes === 4 ? sgemm : dgemm;
      gemm(COLUMN_MAJOR, AS_IT_IS, TRANSPOSED, m, n, k, -1, base + A, lda, base + B, lda, beta, base + C, ldc);
    },
  };
  if (process.platform !== "linux") return product;
  // The search for a symbol goes on to the library's own dependencies, and so finds whichever C library it uses.
  const madvise = library.func("int madvise(uintptr_t, size_t, int)");
  return {
    ...product,
    advise(memory, start, bytes, advice): void {
      madvise(Number(koffi.address(new Uint8Array(memory.buffer, 0, 1))) + start, bytes, ADVICE[advice]);
    },
  };
}
