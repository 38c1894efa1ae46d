// Imitations of the ways in which pandas, R, NumPy and MATLAB write a table, with their usual options.

/** Python's repr of a float. */
const repr = (value) => (Number.isInteger(value) ? value.toFixed(1) : String(value));
const exponential = (digits) => (value) => value.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");
const count = (length, first) => Array.from({ length }, (_, k) => k + first);
const lines = (rows, separator) => `${rows.map((row) => row.join(separator)).join("\n")}\n`;

/**
 * Each takes `pick`, which draws one of its arguments, and a table: `rows`, `names` for the columns if they have any,
 * `whole`, which tells the columns that have an integer type, and `isVector` if it has just one dimension.
 */
export const WRITERS = {
  pandas(pick, { rows, names, whole }) {
    const [header, index] = [pick(true, true, false), pick(true, false)];
    const [separator, decimal] = pick([",", "."], [",", "."], ["\t", "."], [" ", "."], [";", ","]);
    const float = pick(repr, repr, String, exponential(17));
    const body = rows.map((row, i) => [
      ...(index ? [i] : []),
      ...row.map((value, j) => (whole[j] ? value : float(value).replace(".", decimal))),
    ]);
    const headings = [...(index ? [pick("", "", "index")] : []), ...(names ?? count(whole.length, 0))];
    return { text: lines(header ? [headings, ...body] : body, separator), named: header };
  },

  R(pick, { rows, names, whole }) {
    const [separator, decimal, isCsv] = pick([",", ".", true], [";", ",", true], [" ", ".", false], ["\t", ".", false]);
    const [header, labels, quotes] = [isCsv || pick(true, false), pick(true, false), pick(true, true, false)];
    const quote = (word) => (quotes ? `"${word}"` : word);
    const body = rows.map((row, i) => [
      ...(labels ? [quote(i + 1)] : []),
      ...row.map((value) => String(value).replace(".", decimal)),
    ]);
    const headings = [...(labels && isCsv ? [""] : []), ...(names ?? whole.map((_, j) => `V${j + 1}`))].map(quote);
    return { text: lines(header ? [headings, ...body] : body, separator), named: header };
  },

  NumPy(pick, { rows, names, whole, isVector }) {
    const separator = pick(" ", ",", "\t");
    const [float, typed] = pick([exponential(18), false], [String, false], [repr, true]);
    const body = rows.map((row) => row.map((value, j) => (typed && whole[j] ? value : float(value))));
    const header = names && pick("", `# ${names.join(separator)}\n`, `${names.join(separator)}\n`);
    const list = (row) => `[${row.join(", ")}]`;
    const nested = list(isVector ? body.flat() : body.map(list));
    return pick(
      { text: (header ?? "") + lines(body, separator), named: Boolean(header) },
      { text: (header ?? "") + lines(body, separator), named: Boolean(header) },
      { text: nested, named: false },
      { text: `array(${nested.replaceAll("], ", "],\n       ")})\n`, named: false },
    );
  },

  MATLAB(pick, { rows, names, whole }) {
    const headings = names ?? whole.map((_, j) => `Var${j + 1}`);
    const ascii = rows.map((row) => ["", ...row.map(exponential(16))]);
    return pick(
      { text: lines(rows, pick(",", "\t", " ")), named: false },
      { text: lines(ascii, "   "), named: false },
      { text: lines([headings, ...rows], ","), named: true },
      { text: `[${rows.map((row) => row.join(" ")).join(";")}]`, named: false },
      { text: `M = [${rows.map((row) => row.join(" ")).join(pick("\n     ", "; ...\n"))}];\n`, named: false },
    );
  },
};
