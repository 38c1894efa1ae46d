import { FileError, openBytes } from "@spal/io";
import { expect, test } from "vitest";
import { random } from "../../../test/random";
import { bytes } from "./support";
import { WRITERS } from "./writers";

const ROUNDS = Number(process.env.SPAL_WRITER_ROUNDS ?? 1200);

const SETTINGS = {
  header: [true, false],
  rowLabels: [true, false],
  layout: ["triplets", "dense"],
  indexBase: [0, 1],
  decimalMark: [".", ","],
};

const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j) + 0));

/** A K, a B or right-hand sides, with what the rest of a system would demand of it. */
function randomPart(next, pick) {
  const below = (limit) => Math.floor(next() * limit);
  const n = 3 + below(pick(4, 12));
  const isGeneric = pick(true, false, false);
  const value = isGeneric
    ? () => next() - 0.3
    : pick(
        () => 1 + below(3),
        () => (below(9) - 4) / 2 || 1,
      );
  // Rows and columns that count up are the hard ones to tell from headers and labels.
  const twist = isGeneric
    ? undefined
    : pick(
        undefined,
        undefined,
        (i) => i,
        (i) => i + 1,
      );
  const role = pick("K", "B", "b");
  const [height, width] =
    role === "K" ? [n, n] : role === "B" ? pick([n, 1 + below(n - 1)], [1 + below(n - 1), n]) : [n, pick(1, 1, 2, 3)];
  const density = role === "b" ? 0.8 : pick(0.3, 0.7);
  const acrossTop = pick(true, false);
  const rows = table(height, width, (i, j) => {
    if (twist && (acrossTop ? i : j) === 0) return twist(i + j);
    return next() < density ? value() : 0;
  });
  // Without a size line, only entries show how far a matrix goes and where its indices start.
  rows[height - 1][width - 1] ||= value();
  if (!rows[0].some(Boolean) && !rows.some((row) => row[0])) rows[0][0] = value();
  return { role, n, rows };
}

function write(pick, writer, { role, rows }) {
  const isWhole = rows.flat().every(Number.isInteger) && pick(true, false);
  if (role === "b" || pick(true, false)) {
    const names = rows[0].length === 1 ? pick(undefined, ["b"], ["x"]) : undefined;
    return writer(pick, {
      rows,
      names,
      whole: rows[0].map(() => isWhole),
      isVector: role === "b" && rows[0].length === 1,
    }).text;
  }
  const base = pick(0, 1);
  const triplets = rows.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i + base, j + base, value]] : [])));
  if (pick(true, false)) triplets.sort((a, b) => a[1] - b[1]);
  const names = pick(undefined, ["row", "col", "data"], ["i", "j", "x"], ["RowIndex", "ColumnIndex", "Value"]);
  const order = names ? pick([0, 1, 2], [1, 0, 2], [2, 0, 1]) : [0, 1, 2];
  const arranged = (row) => order.map((k) => row[k]);
  const whole = pick([true, true, isWhole], [isWhole, isWhole, isWhole]);
  const { text, named } = writer(pick, {
    rows: triplets.map(arranged),
    names: names && arranged(names),
    whole: arranged(whole),
  });
  // Nothing could tell the order of columns that have no headings.
  return named || order[0] === 0 ? text : undefined;
}

/** The rows that are read, or the refusal. A shape that does not fit the system is refused by whoever reads it. */
async function read(text, { role, n }, options) {
  try {
    const file = await openBytes(bytes(text), options);
    if (role === "b") {
      const columns = await file.columns({ length: n });
      return table(n, columns.length, (i, j) => columns[j][i]);
    }
    const A = await file.matrix(role === "K" ? { square: true } : { size: n });
    const fits = role === "K" ? A.rows === A.columns : A.rows === n || A.columns === n;
    return fits ? A.toDense() : new FileError("input", `It is ${A.rows}×${A.columns}.`);
  } catch (error) {
    if (error instanceof FileError) return error;
    throw error;
  }
}

/** Whether some answers to the options that the refusals name lead to the right rows. */
async function canBeSettled(text, part, options) {
  const outcome = await read(text, part, options);
  if (!(outcome instanceof FileError)) return JSON.stringify(outcome) === JSON.stringify(part.rows);
  if (outcome.option === undefined || outcome.option in options) return false;
  for (const answer of SETTINGS[outcome.option]) {
    if (await canBeSettled(text, part, { ...options, [outcome.option]: answer })) return true;
  }
  return false;
}

test.each(Object.entries(WRITERS))(
  "what %s writes is read right, or refused with the option that settles it",
  async (name, writer) => {
    const next = random(name.length + 19);
    const pick = (...choices) => choices[Math.floor(next() * choices.length)];
    const faults = [];
    const counts = { right: 0, refused: 0 };
    for (let round = 0; round < ROUNDS; round++) {
      const part = randomPart(next, pick);
      const text = write(pick, writer, part);
      if (text === undefined) continue;
      const outcome = await read(text, part, {});
      const refused = outcome instanceof FileError;
      counts[refused ? "refused" : "right"]++;
      if (await canBeSettled(text, part, {})) continue;
      faults.push(
        `${part.role} of ${part.n}, ${JSON.stringify(text)}: ${refused ? outcome.message : `misread as ${outcome.join(";")}`}`,
      );
    }
    expect(faults.sort((a, b) => a.length - b.length)).toEqual([]);
    expect(counts.right).toBeGreaterThan(3 * counts.refused);
  },
);
