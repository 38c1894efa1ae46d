// The values of a train. Slice s starts at row 8s of the train, but the last ends with the train, and so may overlap
// the one before.

import { heap } from "../../runtime/heap";
import type { PlacedBlock } from "../placed-blocks";
import { Stencil } from "./stencil";
import type { Strip } from "./strips";
import { LANES, type Train } from "./trains";
import { STEP_BYTES, type ValueStore } from "./value-store";

/** A train that a later one may repeat, with the `address`, `advance` and `apart` of each step in turn. */
interface Original {
  readonly train: Train;
  readonly places: Uint32Array;
}

const lengthOf = ({ rowStart }: PlacedBlock, i: number): number => rowStart[i + 1] - rowStart[i];

/** Whether entry `place` of the train's rows is not the same in all. */
function varies({ rowStart, value }: PlacedBlock, { first, stride, count }: Train, place: number): boolean {
  const expected = value[rowStart[first] + place];
  for (let t = 1; t < count; t++) if (value[rowStart[first + t * stride] + place] !== expected) return true;
  return false;
}

/** How many leading entries are, in every row of the train, those of the row `period` before. */
function repeatedEntries(part: PlacedBlock, { first, stride, count }: Train, period: number): number {
  const { rowStart, value } = part;
  let length = Math.min(lengthOf(part, first), lengthOf(part, first - period));
  for (let t = 0, i = first; t < count; t++, i += stride) {
    const start = rowStart[i];
    const original = rowStart[i - period];
    for (let k = 0; k < length; k++) if (value[start + k] !== value[original + k]) length = k;
  }
  return length;
}

/** Writes `length` entries of two rows, from `even` and `odd` on, in pairs. */
function copyPair(value: Float64Array, even: number, odd: number, length: number, out: Float64Array, at: number): void {
  for (let k = 0; k < length; k++) {
    out[at + 2 * k] = value[even + k];
    out[at + 2 * k + 1] = value[odd + k];
  }
}

/** Places the values of the trains of one strip on the heap, each value as few times as it can. */
export class TrainValues {
  /** Entries whose values are those of another train. */
  sharedEntries = 0;
  private readonly strip: Strip;
  private readonly period: number;
  private readonly store: ValueStore;
  private readonly stencil = new Stencil();
  /** By their first row. */
  private readonly originals = new Map<number, Original>();

  constructor(strip: Strip, period: number, store: ValueStore) {
    this.strip = strip;
    this.period = period;
    this.store = store;
  }

  /** Cuts a train to the extent of the one that it may repeat, or short of where it would begin to repeat one. */
  fit(train: Train): Train | undefined {
    const { originals, period } = this;
    const { first, stride } = train;
    if (originals.size === 0 || first + train.count * stride < period) return train;
    const original = originals.get(first - period)?.train;
    const most = Math.min(train.count, original?.stride === stride ? original.count : Infinity);
    let count = 1;
    while (count < most && !originals.has(first + count * stride - period)) count++;
    return count < LANES ? undefined : { first, stride, count };
  }

  /** The result holds until the next call. */
  place(train: Train): Stencil {
    const { stencil } = this;
    stencil.read(this.strip, train);
    const shared = this.share(train);
    this.findVarying(train, shared);
    this.placeConstants(shared);
    this.placeVarying(train, shared);
    if (this.period > 0 && train.first + this.period < this.strip.rows) this.keep(train);
    return stencil;
  }

  /** Points the leading steps at the values of the train one period before, while they agree. Returns how many. */
  private share(train: Train): number {
    const original = this.originals.get(train.first - this.period);
    this.originals.delete(train.first - this.period);
    if (original?.train.stride !== train.stride || original.train.count !== train.count) return 0;
    const { address, advance, apart } = this.stencil;
    const { places } = original;
    const steps = repeatedEntries(this.strip.parts[0], train, this.period);
    for (let k = 0; k < steps; k++) {
      address[k] = places[3 * k];
      advance[k] = places[3 * k + 1];
      apart[k] = places[3 * k + 2];
      if (advance[k] > 0) this.sharedEntries += train.count;
    }
    return steps;
  }

  private keep(train: Train): void {
    const { length, address, advance, apart } = this.stencil;
    const places = new Uint32Array(3 * length);
    for (let k = 0; k < length; k++) {
      places[3 * k] = address[k];
      places[3 * k + 1] = advance[k];
      places[3 * k + 2] = apart[k];
    }
    this.originals.set(train.first, { train, places });
  }

  private findVarying(train: Train, from: number): void {
    const { stencil } = this;
    let k = 0;
    for (const part of this.strip.parts) {
      for (let place = 0, end = lengthOf(part, train.first); place < end; place++, k++) {
        stencil.varies[k] = k >= from && varies(part, train, place) ? 1 : 0;
      }
    }
    // A constant beside a step that varies is stored like it, so that the two can form a window.
    const join = (step: number, neighbour: number): void => {
      if (stencil.value[step] !== 0 && stencil.meetsNext(Math.min(step, neighbour))) stencil.varies[step] = 1;
    };
    for (k = from + 1; k < stencil.length; k++) if (stencil.varies[k - 1] > stencil.varies[k]) join(k, k - 1);
    for (k = stencil.length - 2; k >= from; k--) if (stencil.varies[k + 1] > stencil.varies[k]) join(k, k + 1);
  }

  private placeConstants(from: number): void {
    const { length, address, advance, apart, value, varies } = this.stencil;
    const constants: number[] = [];
    for (let k = from; k < length; k++) if (!varies[k] && value[k] !== 0) constants.push(value[k]);
    const start = constants.length > 0 ? this.store.constants(constants) : 0;
    for (let k = from, count = 0; k < length; k++) {
      address[k] = !varies[k] && value[k] !== 0 ? start + STEP_BYTES * count++ : 0;
      advance[k] = 0;
      apart[k] = 0;
    }
  }

  private placeVarying(train: Train, from: number): void {
    const { stencil } = this;
    let advance = 0;
    for (let k = from; k < stencil.length; k++) advance += STEP_BYTES * stencil.varies[k];
    if (advance === 0) return;
    const { address, apart } = this.store.take(Math.ceil(train.count / LANES) * advance);
    for (let k = from, count = 0; k < stencil.length; k++) {
      if (!stencil.varies[k]) continue;
      stencil.address[k] = address + STEP_BYTES * count++;
      stencil.advance[k] = advance;
      stencil.apart[k] = apart;
    }
    let offset = 0;
    for (const part of this.strip.parts) {
      const length = lengthOf(part, train.first);
      for (let place = 0, end = 0; place < length; place = ++end) {
        while (end < length && stencil.varies[offset + end]) end++;
        if (end > place) this.copy(part, train, place, end - place, offset + place);
      }
      offset += length;
    }
  }

  /** Copies `length` entries of each row, from `place` on. The first is step k. */
  private copy({ rowStart, value }: PlacedBlock, train: Train, place: number, length: number, k: number): void {
    const { first, stride, count } = train;
    const advance = this.stencil.advance[k] >> 3;
    const apart = this.stencil.apart[k] >> 3;
    const slices = Math.ceil(count / LANES);
    const out = heap.f64(this.stencil.address[k], 3 * apart + (slices - 1) * advance + 2 * length);
    for (let slice = 0; slice < slices; slice++) {
      for (let pair = 0; pair < LANES / 2; pair++) {
        const i = first + stride * (Math.min(LANES * slice, count - LANES) + 2 * pair);
        copyPair(value, rowStart[i] + place, rowStart[i + stride] + place, length, out, slice * advance + pair * apart);
      }
    }
  }
}
