// Evenly spaced streamlines, after Jobard and Lefer (1997): a line starts far from all others, and ends when it nears one.
import type { Pair, Plane } from "./plane";

const SEED_DISTANCE = 0.042;
const LEAST_DISTANCE = 0.4 * SEED_DISTANCE;
const STEP = 0.005;
const MOST_STEPS = 2000;
const FEWEST_POINTS = 16;

const distance = (p: Pair, q: Pair): number => Math.hypot(p[0] - q[0], p[1] - q[1]);

/** The points of the lines so far, in square bins. */
class Crowd {
  private readonly bins = new Map<number, Pair[]>();

  add(point: Pair): void {
    const key = Crowd.key(point, 0, 0);
    this.bins.set(key, [...(this.bins.get(key) ?? []), point]);
  }

  /** `radius` is at most the side of a bin, SEED_DISTANCE. */
  hasPointNear(point: Pair, radius: number): boolean {
    const near = (other: Pair): boolean => distance(point, other) < radius;
    return [-1, 0, 1].some((i) => [-1, 0, 1].some((j) => this.bins.get(Crowd.key(point, i, j))?.some(near)));
  }

  private static key([x, y]: Pair, right: number, up: number): number {
    return 4096 * (Math.floor(x / SEED_DISTANCE) + right) + Math.floor(y / SEED_DISTANCE) + up;
  }
}

/** `from`, moved by `length` in the direction of the flow at `at`. NaN where there is no flow. */
function advance(plane: Plane, from: Pair, at: Pair, length: number): Pair {
  const [u, v] = plane.velocity(at);
  const scale = length / Math.hypot(u, v);
  return [from[0] + scale * u, from[1] + scale * v];
}

/** The points after `seed` by the midpoint rule, and whether they lead back to it. */
function follow(plane: Plane, crowd: Crowd, seed: Pair, step: number): { points: Pair[]; closed: boolean } {
  const points: Pair[] = [];
  for (let point = seed; points.length < MOST_STEPS; points.push(point)) {
    point = advance(plane, point, advance(plane, point, point, step / 2), step);
    if (!Number.isFinite(point[0] + point[1]) || crowd.hasPointNear(point, LEAST_DISTANCE)) break;
    const returnsTo = (other: Pair): boolean => distance(point, other) < LEAST_DISTANCE / 2;
    if (points.length < FEWEST_POINTS / 2) continue;
    if (returnsTo(seed)) return { points: [...points, seed], closed: true };
    // A spiral ends where its turns come too close.
    if (points.slice(0, -FEWEST_POINTS / 2).some(returnsTo)) break;
  }
  return { points, closed: false };
}

/** Each line runs with the flow. */
export function streamlines(plane: Plane): Pair[][] {
  const crowd = new Crowd();
  const lines: Pair[][] = [];
  const seeds: Pair[] = [];
  for (let x = SEED_DISTANCE / 4; x < plane.width; x += SEED_DISTANCE / 2) {
    for (let y = SEED_DISTANCE / 4; y < plane.height; y += SEED_DISTANCE / 2) seeds.push([x, y]);
  }
  // Lines from the middle are the long ones, so they go first.
  const middle: Pair = [plane.width / 2, plane.height / 2];
  seeds.sort((p, q) => distance(p, middle) - distance(q, middle));
  for (const seed of seeds) {
    if (crowd.hasPointNear(seed, SEED_DISTANCE)) continue;
    const ahead = follow(plane, crowd, seed, STEP);
    const behind = ahead.closed ? [] : follow(plane, crowd, seed, -STEP).points.reverse();
    const line = [...behind, seed, ...ahead.points];
    if (line.length < FEWEST_POINTS) continue;
    for (const point of line) crowd.add(point);
    lines.push(line);
  }
  return lines;
}
