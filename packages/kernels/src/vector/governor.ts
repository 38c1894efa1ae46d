// On a short vector, threads may not pay: most of it crosses between their caches at every step, at a price that
// depends on where the system has put them and on what else is running. No estimate can know that, so the passes
// are timed both ways. Results do not depend on the number of threads, so the choice changes only the speed.

/** Passes over more blocks than this always gain from threads. */
const MOST_BLOCKS = 160;
/** The estimated cost, in nanoseconds, over which a speed is measured. */
const PERIOD = 1e6;
/** The share of the time that trying the slower way may waste. */
const WASTE = 0.01;
const SHORTEST_WAIT = 8;
const LONGEST_WAIT = 200;

export class Governor {
  /** Whether the next pass should use threads. */
  parallel = true;
  private cost = 0;
  private time = 0;
  /** Periods since the last switch. The first warms the caches and wakes the workers, so it is not judged. */
  private periods = 0;
  /** Periods to stay before trying the other way. */
  private wait = SHORTEST_WAIT;
  /** Time for each unit of cost: this way in the period before, and the other way when it was last tried. */
  private previous = Infinity;
  private other = Infinity;
  private trying = false;

  record(cost: number, time: number): void {
    this.cost += cost;
    this.time += time;
    if (this.cost < PERIOD) return;
    const latest = this.time / this.cost;
    // The better of two periods, so that one interruption decides nothing.
    const rate = Math.min(latest, this.previous);
    this.previous = latest;
    this.cost = 0;
    this.time = 0;
    if (++this.periods < 2) return;
    if (this.trying) {
      const ratio = Math.max(rate / this.other, this.other / rate);
      this.wait = Math.min(Math.max((2 * (ratio - 1)) / WASTE, SHORTEST_WAIT), LONGEST_WAIT);
      this.trying = false;
      if (rate > this.other) this.change(rate);
    } else if (this.periods > this.wait || rate > 1.2 * this.other) {
      this.trying = true;
      this.change(rate);
    }
  }

  private change(rate: number): void {
    this.parallel = !this.parallel;
    this.other = rate;
    this.previous = Infinity;
    this.periods = 0;
  }
}

/** What one solve has learnt serves the next of the same size. */
const governors: Governor[] = [];

export function governorFor(blocks: number): Governor | undefined {
  if (blocks < 2 || blocks > MOST_BLOCKS) return undefined;
  governors[blocks] ??= new Governor();
  return governors[blocks];
}
