import fc from "fast-check";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { csvCell } from "../src/output/csv";
import { reportFiles } from "../src/output/report";
import { toMarkdown, toTerminal } from "../src/output/text";
import { summarise } from "../src/results/summary";
import { words } from "../src/tables/table";
import { judge } from "../src/targets/target";
import { targets } from "../src/targets/targets";
import { entriesOf, label, paperRun, peerRun } from "./support";

function reportWith(name) {
  const system = { id: "file", name, n: 80, m: 20, entries: 500 };
  const races = [peerRun("spal", 1, { system }), peerRun("mumps-amf", 2, { system, note: name })];
  const paper = [paperRun(), paperRun({ parameter: 0.1 }), paperRun({ method: "inexact", inner: name })];
  return reportFiles(entriesOf([...races, ...paper]));
}

const tagsOf = (html) => [...parseHTML(html).document.querySelectorAll("*")].map(({ tagName }) => tagName);

test.each(["<script>a()</script>", '"><img src=x>', "</title></svg><b>", "a&lt;b"])("%s stays text", (name) => {
  const [files, plain] = [reportWith(name), reportWith("plain")];
  for (const file of ["report.html", "headline.svg"]) expect(tagsOf(files[file])).toEqual(tagsOf(plain[file]));
  const { document } = parseHTML(files["report.html"]);
  expect(document.querySelector("td").textContent).toBe(name);
  expect([...document.querySelectorAll(".legend span")].map((key) => key.textContent)).toContain(`${name}, ω = 1e-2`);
  expect(parseHTML(files["headline.svg"]).document.querySelector("svg").textContent).toContain(name);
});

test("the page has every plot and loads nothing", () => {
  const { document } = parseHTML(reportWith("K.mtx")["report.html"]);
  const titles = [...document.querySelectorAll("h3")].map((heading) => heading.textContent);
  expect(titles).toEqual(
    expect.arrayContaining(["Time against size", "Performance profile", "Convergence", "The ω trade-off"]),
  );
  expect(document.querySelectorAll("script, link, [src]")).toHaveLength(0);
  expect(document.toString()).not.toMatch(/NaN|undefined/);
});

test("a report of failures alone has no plot and no made-up figure", () => {
  const files = reportFiles(entriesOf([peerRun("spal", undefined, { status: "failed" })]));
  expect(files["headline.svg"]).toBeUndefined();
  expect(files["tables.md"]).toContain("| failed |");
  expect(files["report.html"]).not.toMatch(/NaN|undefined|<svg/);
});

test("the headline plot does not hide a system that SPAL failed", () => {
  const files = reportFiles(entriesOf([peerRun("spal", undefined, { status: "time limit" }), peerRun("mumps-amf", 2)]));
  expect(files["headline.svg"]).toContain("SPAL over 30.0 s, MUMPS 2.00 s");
  expect(files["headline.svg"]).toContain("SPAL did not solve it");
});

test.each(["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1"])("%j is no formula in the CSV", (name) => {
  const files = reportWith(name);
  for (const sheet of ["peers.csv", "paper.csv"]) {
    expect(files[sheet]).toContain(`,"'${name}"`);
    expect(files[sheet]).not.toContain(`,"${name}"`);
  }
});

test("a CSV cell holds any text, and a number as a number", () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'a",\r\n=') }), (text) => {
    const [, inside] = /^"((?:[^"]|"")*)"$/.exec(csvCell(text));
    expect([text, `'${text}`]).toContain(inside.replaceAll('""', '"'));
  });
  fc.assert(property, { seed: 1 });
  expect(csvCell(-1.5e-11)).toBe("-1.5e-11");
});

test("a name cannot break a row of Markdown or of the terminal", () => {
  const table = { title: "T", columns: words("Name"), rows: [["a|<b>\n\x1b[2J"]] };
  expect(toMarkdown(table)).toContain("| a\\|\\<b\\> \\[2J |\n");
  expect(toTerminal(table)).toContain("\na|<b> [2J\n");
});

const verdict = (records, claim) => judge(targets(summarise(records)).find((target) => claim.test(target.claim)));

test("the MUMPS target needs all eight meshes, and one loss or failure shows", () => {
  const meshes = [
    ["cavity", 8],
    ["obstacle", 7],
    ["step", 7],
    ["stokes-darcy", 7],
  ].flatMap(([problem, level]) => [label(problem, level), label(problem, level + 1)]);
  const race = (system, seconds, status = "solved") => [
    peerRun("spal", seconds, { system, status }),
    peerRun("mumps-amf", 1, { system }),
  ];
  const seven = [...meshes.slice(1).flatMap((system) => race(system, 0.5)), ...race(label("cavity", 6), 9)];
  const [mean, worst] = [/MUMPS.*mean/, /MUMPS.*levels$/];
  expect(verdict(seven, mean)).toMatchObject({ outcome: "met so far", covered: 7 });
  const withLoss = [...seven, ...race(meshes[0], 1.1)];
  expect(verdict(withLoss, mean).outcome).toBe("met");
  expect(verdict(withLoss, worst)).toMatchObject({ outcome: "missed", value: 1.1, worst: meshes[0] });
  expect(verdict([...seven, ...race(meshes[0], 0.1, "inaccurate")], mean).outcome).toBe("missed");
  expect(verdict([], mean).outcome).toBe("not measured");
});

test("counts are compared with the published run, and a failure misses the target", () => {
  expect(verdict([paperRun({ total: 3657 * 1.2 })], /SPALBB's totals/).value).toBeCloseTo(0.2, 12);
  expect(verdict([paperRun({ parameter: "auto", converged: false })], /Automatic/).outcome).toBe("missed");
});

test("a step is set against PETSc's on one thread, and threads against one", () => {
  const round = (speed) => {
    const seconds = { "spalbb on 1": 3 * speed, "spalbb on 2": 1.5 * speed, "petsc product": 4 * speed };
    return { kind: "steps", system: label(), threads: 2, petsc: "SELL", seconds };
  };
  const [cost] = summarise([1, 4, 2].map(round)).steps;
  expect(cost).toMatchObject({ seconds: 6, petscSeconds: 8, ratio: { median: 0.75 }, speedUp: { median: 2 } });
});
