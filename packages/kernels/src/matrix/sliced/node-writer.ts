// The nodes of one height in a block, two at a time, for assembly/matrix/sliced/node-product.ts. Its instructions are:
//   i32 number of couples, i32 address of the first stream of values, i32 bytes between streams, i32 0
//   each couple:        2 × i32 byte offset of the node in the block; i32 bytes to the shared steps, and to the end
//   each repeated step: 2 × i32 byte offset of the column, 2 × f64 value
//   each shared step:   2 × i32 byte offset of the column
// A shared step has two values in each stream: the first two rows of one node, those of the other, and any third row
// of each. The shorter node is padded with zeros.
import { type Arena, heap } from "../../runtime/heap";
import type { LooseRows } from "./loose-rows";
import { bytesOf, NO_COLUMN, type Node } from "./nodes";
import { groupAlike } from "./padding";
import { StreamStore } from "./streams";

const HEADER_WORDS = 4;
const COUPLE_WORDS = 4;
const REPEATED_WORDS = 6;

type Shape = Omit<Node, "first">;

function commonShape(nodes: readonly Node[]): Shape {
  const first = nodes[0];
  const last = nodes[nodes.length - 1];
  return {
    height: first.height,
    repeated: Math.max(first.repeated, last.repeated),
    shared: Math.max(first.shared, last.shared),
  };
}

const wordsOf = ({ repeated, shared }: Shape): number => COUPLE_WORDS + REPEATED_WORDS * repeated + 2 * shared;

/** Writes the nodes of one height, block after block. */
export class NodeWriter {
  private readonly A: LooseRows;
  private readonly height: number;
  private readonly instructionStore: StreamStore;
  private readonly valueStore: StreamStore;
  /** The block's instructions, as words and as doubles. */
  private words: Int32Array = new Int32Array(0);
  private inline: Float64Array = new Float64Array(0);
  /** Its streams of values, which start `apart` entries from each other. */
  private values: Float64Array = new Float64Array(0);
  private apart = 0;

  constructor(A: LooseRows, height: number, instructions: StreamStore, arena: Arena) {
    this.A = A;
    this.height = height;
    this.instructionStore = instructions;
    this.valueStore = new StreamStore(arena, height);
  }

  /** Writes the nodes that find a partner, and marks their rows as taken. Returns the address, or 0 for none. */
  write(nodes: readonly Node[], taken: Uint8Array): number {
    const own = nodes.filter(({ height }) => height === this.height);
    own.sort((a, b) => b.repeated - a.repeated || b.shared - a.shared);
    const couples = groupAlike(own, 2, (group) => bytesOf(commonShape(group))).groups;
    if (couples.length === 0) return 0;
    const shapes = couples.map(commonShape);
    const address = this.begin(shapes);
    for (let k = 0, word = HEADER_WORDS, value = 0; k < couples.length; k++) {
      const { repeated, shared } = shapes[k];
      const middle = COUPLE_WORDS + REPEATED_WORDS * repeated;
      this.words[word + 2] = 4 * middle;
      this.words[word + 3] = 4 * wordsOf(shapes[k]);
      for (let lane = 0; lane < 2; lane++) {
        const node = couples[k][lane];
        this.words[word + lane] = 8 * node.first;
        this.writeRepeated(node, lane, repeated, word + COUPLE_WORDS);
        this.writeShared(node, lane, shared, word + middle, value);
        taken.fill(1, node.first, node.first + node.height);
      }
      word += wordsOf(shapes[k]);
      value += 2 * shared;
    }
    return address;
  }

  /** Takes room for couples of these shapes, and returns the address of their instructions. */
  private begin(shapes: readonly Shape[]): number {
    const wordCount = shapes.reduce((sum, shape) => sum + wordsOf(shape), HEADER_WORDS);
    const steps = shapes.reduce((sum, { shared }) => sum + shared, 0);
    const streams = this.valueStore.take(16 * steps);
    const { address } = this.instructionStore.take(4 * wordCount);
    this.words = heap.i32(address, wordCount);
    this.inline = heap.f64(address, wordCount / 2);
    this.apart = streams.apart / 8;
    this.values = heap.f64(streams.address, (this.height - 1) * this.apart + 2 * steps);
    this.words.set([shapes.length, streams.address, streams.apart, 0]);
    return address;
  }

  private writeRepeated({ first, repeated }: Node, lane: number, steps: number, word: number): void {
    const { words, inline } = this;
    const { rowStart, column, value, top } = this.A;
    for (let step = 0, k = rowStart[first]; step < steps; step++, k++, word += REPEATED_WORDS) {
      words[word + lane] = 8 * (step < repeated ? column[k] : top + first);
      inline[(word >> 1) + 1 + lane] = step < repeated ? value[k] : 0;
    }
  }

  /** Merges the rows. */
  private writeShared({ first, height, repeated }: Node, lane: number, steps: number, word: number, at: number): void {
    const { words, values, apart } = this;
    const { rowStart, column, value, top } = this.A;
    const endI = rowStart[first + 1];
    const endJ = rowStart[first + 2];
    const endK = height === 3 ? rowStart[first + 3] : 0;
    let i = rowStart[first] + repeated;
    let j = endI + repeated;
    let k = endJ + repeated;
    for (let step = 0; step < steps; step++, at += 2, word += 2) {
      const a = i < endI ? column[i] : NO_COLUMN;
      const b = j < endJ ? column[j] : NO_COLUMN;
      const c = k < endK ? column[k] : NO_COLUMN;
      const least = Math.min(a, b, c);
      const padding = least === NO_COLUMN;
      words[word + lane] = 8 * (padding ? top + first : least);
      values[at + lane * apart] = a === least && !padding ? value[i++] : 0;
      values[at + lane * apart + 1] = b === least && !padding ? value[j++] : 0;
      if (height === 3) values[at + 2 * apart + lane] = c === least && !padding ? value[k++] : 0;
    }
  }
}
