import * as Plot from "@observablehq/plot";
import { groupBy } from "../collections";
import { printable } from "../output/text";
import { peerTitle, type Variant } from "../peers/catalogue";
import { meanRatio, setName } from "../peers/series";
import { bestAt, type Contest, contestName, raceKey, ratioAt, type Time } from "../peers/standings";
import { outcome } from "../tables/peers";
import { duration, ratio } from "../tables/table";
import { draw, OUR_COLOUR } from "./figure";

const TITLE = "SPAL's time over that of the fastest peer";
const INK = "#1c2430";
const FAINT = "#566070";
const GREEN = "#2e9e5b";
const LOSS = "#d63c4a";
/** In a narrower figure a row's words go above its marks, and not beside them. */
const SIDE_BY_SIDE_WIDTH = 600;
const COLUMN = 52;

interface Measure {
  readonly name: string;
  readonly meaning: string;
  readonly time: Time;
  readonly variant: Variant;
  readonly glyph: string;
  readonly mark: Plot.DotOptions & { readonly stroke: string };
}

const MEASURES: readonly Measure[] = [
  {
    name: "Warm",
    meaning: "Warm: a later solve in a process.",
    time: "warm",
    variant: "default",
    glyph: "●",
    mark: { stroke: OUR_COLOUR, fill: OUR_COLOUR },
  },
  {
    name: "Cold",
    meaning: "Cold: the first solve.",
    time: "cold",
    variant: "default",
    glyph: "○",
    mark: { stroke: OUR_COLOUR, fill: "white" },
  },
  {
    name: "BLAS",
    meaning: "BLAS: warm, with the system's BLAS.",
    time: "warm",
    variant: "blas",
    glyph: "◆",
    mark: { stroke: GREEN, fill: GREEN, symbol: "diamond2", r: 3.5 },
  },
];

interface Row {
  readonly name: string;
  readonly detail: string;
  /** One for each measure: infinite where SPAL failed, and NaN where it was not taken. */
  readonly ratios: readonly number[];
  /** Why there are no marks. */
  readonly unfinished?: string;
  readonly mean?: boolean;
}

const ratioIn = (race: readonly Contest[], { time, variant }: Measure): number =>
  meanRatio(
    race.filter((contest) => contest.variant === variant),
    (contest) => ratioAt(time, contest),
  );

function rowOf(race: readonly Contest[]): Row {
  const contest = race.find(({ variant }) => variant === "default") ?? race[0];
  const { ours, peers, rivals } = contest;
  const warm = ours?.solved && ours.warmSeconds > 0 ? bestAt("warm", rivals) : undefined;
  const best = warm ?? bestAt("cold", rivals) ?? peers[0];
  const [ourTime, peerTime] = [ours, best].map((one) => (warm ? duration(one?.warmSeconds) : outcome(one)));
  const ratios = MEASURES.map((measure) => ratioIn(race, measure));
  const unfinished = !ours?.solved ? "SPAL did not solve it" : best.solved ? "Not paired" : "No peer solved it";
  return {
    name: printable(contestName(contest)),
    detail: `SPAL ${ourTime}, ${peerTitle(best.sample.peer)} ${peerTime}`,
    ratios,
    unfinished: ratios.some(Number.isFinite) ? undefined : unfinished,
  };
}

/** A row for each race, and after each set of systems their mean. */
function rowsOf(contests: readonly Contest[]): Row[] {
  const shown = contests.filter(
    ({ variant, ours, peers }) =>
      MEASURES.some((measure) => measure.variant === variant) &&
      ours !== undefined &&
      peers.some(({ sample }) => sample.status !== "missing"),
  );
  return groupBy(shown, (contest) => [setName(contest), contest.cores, contest.tolerance].join()).flatMap((set) => {
    const rows = groupBy(set, raceKey).map(rowOf);
    const ratios = MEASURES.map((measure) => ratioIn(set, measure));
    const mean = { name: "Geometric mean", detail: `of ${setName(set[0])}`, ratios, mean: true };
    return rows.length > 1 ? [...rows, mean] : rows;
  });
}

/** Whole powers of two round the ratios, and at least from a half to two. */
function ratioScale(values: readonly number[]): { domain: [number, number]; ticks: number[] } {
  const low = Math.floor(Math.log2(Math.min(0.5, ...values)));
  const high = Math.ceil(Math.log2(Math.max(2, ...values)));
  const stride = Math.ceil((high - low) / 7);
  const powers = Array.from({ length: high - low + 1 }, (_, k) => low + k).filter((power) => power % stride === 0);
  return { domain: [2 ** (low - 0.15), 2 ** (high + 0.15)], ticks: powers.map((power) => 2 ** power) };
}

/** On a white ground, so that it can stand alone in any page. A race that one side did not finish has words for marks. */
export function headlineFigure(contests: readonly Contest[], width: number): string | undefined {
  const rows = rowsOf(contests).map((row, y) => ({ ...row, y }));
  if (rows.length === 0) return undefined;
  const columns = MEASURES.map((measure, k) => ({ ...measure, k })).filter(({ k }) =>
    rows.some(({ ratios }) => Number.isFinite(ratios[k])),
  );
  const beside = width >= SIDE_BY_SIDE_WIDTH;
  const [rowHeight, marginLeft, marksDown] = beside ? [38, 290, 0] : [60, 12, 18];
  const margins = { marginLeft, marginRight: 16 + COLUMN * columns.length, marginTop: 60, marginBottom: 46 };
  const scale = ratioScale(rows.flatMap(({ ratios }) => ratios.filter(Number.isFinite)));
  const words = {
    y: "y",
    frameAnchor: "left",
    dx: 12 - marginLeft,
    textOverflow: "ellipsis-start",
    lineWidth: ((beside ? marginLeft : width) - 20) / 12.5,
  } as const;
  const weight = { fontWeight: 600 };
  return draw({
    ...margins,
    width,
    height: rowHeight * rows.length + margins.marginTop + margins.marginBottom,
    style: { background: "white", color: INK },
    ariaLabel: TITLE,
    x: {
      ...{ ...scale, type: "log", grid: true, label: "← SPAL is faster · slower →" },
      ...{ labelAnchor: "center", labelArrow: "none", tickFormat: (tick) => (tick < 1 ? `1/${1 / tick}` : `${tick}`) },
    },
    y: { type: "band", axis: null, padding: 0 },
    marks: [
      Plot.text([TITLE], { frameAnchor: "top-left", dx: words.dx, dy: -48, fontSize: 15, ...weight }),
      beside
        ? Plot.text([columns.map(({ meaning }) => meaning).join(" ")], {
            frameAnchor: "top-left",
            dx: words.dx,
            dy: -28,
            fill: FAINT,
            fontSize: 12,
          })
        : null,
      Plot.barX(rows, { y: "y", x1: 1, x2: scale.domain[1], fill: LOSS, fillOpacity: 0.06 }),
      Plot.barX(
        rows.filter(({ mean }) => mean),
        { y: "y", x1: scale.domain[0], x2: scale.domain[1], fill: INK, fillOpacity: 0.07 },
      ),
      Plot.ruleX([1], { strokeOpacity: beside ? 0.7 : 0.3 }),
      Plot.text(rows, { ...words, ...weight, dy: -8 - marksDown / 2, text: "name" }),
      Plot.text(rows, { ...words, dy: 8 - marksDown / 2, text: "detail", fill: FAINT, fontSize: 12 }),
      Plot.text(
        rows.filter(({ unfinished }) => unfinished),
        { y: "y", frameAnchor: "left", dx: beside ? 8 : 0, dy: marksDown, text: "unfinished", fill: LOSS, ...weight },
      ),
      ...columns.toReversed().map(({ k, name, glyph, mark }, fromRight) => {
        const finite = rows.filter(({ ratios }) => Number.isFinite(ratios[k]));
        const column = { frameAnchor: "right", dx: COLUMN * (columns.length - fromRight) + 4 } as const;
        return [
          Plot.dot(finite, { r: 5, strokeWidth: 1.8, ...mark, y: "y", dy: marksDown, x: (row) => row.ratios[k] }),
          Plot.text([`${glyph}\n${name}`], {
            ...column,
            ...weight,
            frameAnchor: "top-right",
            dy: -28,
            fill: mark.stroke,
          }),
          Plot.text(rows, {
            ...{ ...column, y: "y", dy: marksDown },
            text: ({ ratios }: Row) => (ratios[k] === Infinity ? "failed" : ratio(ratios[k])),
            fill: ({ ratios }: Row) => (ratios[k] > 1 ? LOSS : INK),
          }),
        ];
      }),
    ],
  });
}
