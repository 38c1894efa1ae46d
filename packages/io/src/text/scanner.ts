import { Arena, heap, WasmModule } from "@spal/kernels/wasm";
import { binary } from "../generated/scan";

interface ScanExports {
  powerTableBytes(): number;
  tabulatePowers(powers: number): void;
  scanRows(
    start: number,
    end: number,
    separator: number,
    mark: number,
    powers: number,
    values: number,
    capacity: number,
    result: number,
  ): void;
}

const wasm = /* @__PURE__ */ new WasmModule<ScanExports>(binary);

/** Rows of equal width from consecutive lines, row after row. */
export interface Batch {
  values: Float64Array;
  count: number;
  width: number;
}

/** The fast path of every table of numbers: it reads plain lines from a copy of the text in WebAssembly memory. */
export class Scanner {
  private readonly arena = new Arena();
  private readonly at = { text: 0, values: 0, powers: 0, result: 0 };
  private textRoom = 0;
  private valueRoom = 0;
  private loaded: Uint8Array | undefined;

  /** Fills the batch from the whole lines in `text`, starting at `position`. Returns the bytes that it has read. */
  scan(text: Uint8Array, position: number, batch: Batch, separator: string | undefined, mark: string): number {
    const { at } = this;
    if (text.length > this.textRoom || batch.values.length > this.valueRoom) {
      this.allocate(2 * text.length, batch.values.length);
    }
    if (this.loaded !== text) heap.u8(at.text, text.length).set(text);
    this.loaded = text;
    const [start, end] = [at.text + position, at.text + text.length];
    wasm.exports.scanRows(
      start,
      end,
      separator?.charCodeAt(0) ?? -1,
      mark.charCodeAt(0),
      at.powers,
      at.values,
      batch.values.length,
      at.result,
    );
    const result = heap.i32(at.result, 3);
    batch.count = result[0];
    batch.width = result[1];
    batch.values.set(heap.f64(at.values, batch.count * batch.width));
    return result[2];
  }

  dispose(): void {
    this.arena.dispose();
    this.textRoom = this.valueRoom = 0;
    this.loaded = undefined;
  }

  private allocate(textRoom: number, valueRoom: number): void {
    this.dispose();
    const allocate = (bytes: number) => this.arena.allocate(bytes, "Reading a file");
    this.at.powers = allocate(wasm.exports.powerTableBytes());
    this.at.result = allocate(12);
    this.at.values = allocate(8 * valueRoom);
    this.at.text = allocate(textRoom);
    wasm.exports.tabulatePowers(this.at.powers);
    this.textRoom = textRoom;
    this.valueRoom = valueRoom;
  }
}
