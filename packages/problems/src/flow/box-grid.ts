// Cuts a cube of Q2-Q1 cells into boxes, and numbers the unknowns box by box: the three velocities of one node after
// another, and then the pressures. A site is a node's three indices in the grid of all nodes. Vertices have even ones.

/** Three factors of `parts`, as near each other as they can be, with the largest last. */
function factorsOf(parts: number): number[] {
  let best = [1, 1, parts];
  for (let x = 1; x ** 3 <= parts; x++) {
    for (let y = x; x * y * y <= parts; y++) {
      const z = parts / (x * y);
      if (Number.isInteger(z) && x + y + z < best[0] + best[1] + best[2]) best = [x, y, z];
    }
  }
  return best;
}

/** The indices that a box has along one axis: from `first`, `count` of them. */
interface Span {
  readonly first: number;
  readonly count: number;
}

interface Box {
  readonly nodes: readonly Span[];
  readonly vertices: readonly Span[];
  /** Its unknowns: from `first`, `count` of them, of which `primal` are velocities. */
  readonly first: number;
  readonly primal: number;
  readonly count: number;
}

const volume = (spans: readonly Span[]): number => spans.reduce((product, { count }) => product * count, 1);

const placeIn = (spans: readonly Span[], indices: readonly number[]): number =>
  spans.reduceRight((place, { first, count }, axis) => place * count + indices[axis] - first, 0);

export class BoxGrid {
  private readonly cells: number;
  private readonly along: readonly number[];
  /** For each axis, the box along it that has each index of a node. */
  private readonly boxAt: readonly Int32Array[];
  private readonly boxes: Box[] = [];

  /** With more boxes than cells along an axis, some are empty. */
  constructor(cells: number, parts: number) {
    this.cells = cells;
    this.along = factorsOf(parts);
    const [nodes, vertices] = [2, 1].map((perCell) =>
      this.along.map((boxes) => {
        // The last box has the far face as well.
        const start = (k: number): number => perCell * Math.floor((cells * k) / boxes) + Number(k === boxes);
        return Array.from({ length: boxes }, (_, k): Span => ({ first: start(k), count: start(k + 1) - start(k) }));
      }),
    );
    this.boxAt = nodes.map((spans) => Int32Array.from(spans.flatMap(({ count }, k) => new Array(count).fill(k))));
    const [acrossX, acrossY] = this.along;
    for (let part = 0, first = 0; part < parts; part++) {
      const place = [part % acrossX, Math.floor(part / acrossX) % acrossY, Math.floor(part / (acrossX * acrossY))];
      const own = {
        nodes: place.map((k, axis) => nodes[axis][k]),
        vertices: place.map((k, axis) => vertices[axis][k]),
      };
      const primal = 3 * volume(own.nodes);
      const count = primal + volume(own.vertices);
      this.boxes.push({ ...own, first, primal, count });
      first += count;
    }
  }

  unknownsOf(part: number): Pick<Box, "first" | "primal" | "count"> {
    return this.boxes[part];
  }

  /** Opposite corners, counted in cells, of the cells that touch a box's nodes. There is at least one. */
  cellsAround(part: number): [number[], number[]] {
    const { vertices } = this.boxes[part];
    return [
      vertices.map(({ first }) => Math.max(first - 1, 0)),
      vertices.map(({ first, count }) => Math.max(Math.min(first + count, this.cells), 1)),
    ];
  }

  /** The index of the first velocity at a site. */
  velocityAt(site: readonly number[]): number {
    const { first, nodes } = this.boxOf(site);
    return first + 3 * placeIn(nodes, site);
  }

  pressureAt(site: readonly number[]): number {
    const { first, primal, vertices } = this.boxOf(site);
    const vertex = site.map((index) => index / 2);
    return first + primal + placeIn(vertices, vertex);
  }

  private boxOf(site: readonly number[]): Box {
    return this.boxes[this.along.reduceRight((part, boxes, axis) => part * boxes + this.boxAt[axis][site[axis]], 0)];
  }
}
