import { expect, test, vi } from "vitest";
import { forecastFactor, forecastIteration, sizeFromSeparator } from "../src/automatic/forecast";
import { Race } from "../src/automatic/race";

const TARGET = 1e-8;
const factorOf = (steps, analysed = true) => ({ steps, bytes: 0, analysed });

/** The step at which the race is given up, or "won". `rateAt` gives each step's reduction of the residual. */
function run(race, rateAt) {
  for (let step = 1, norm = 1; step < 5000; step++) {
    norm *= rateAt(step);
    if (norm <= TARGET) return "won";
    if (!race.goesOn(norm, TARGET)) return step;
  }
  return "endless";
}

test("an iteration that starts on a plateau wins with no analysis", () => {
  const analyse = vi.fn();
  expect(run(new Race(factorOf(80, false), analyse), (step) => (step < 8 ? 1 : 0.7))).toBe("won");
  expect(analyse).not.toHaveBeenCalled();
});

test("a hopeless iteration is given up for a small share of the factor's cost, after one analysis", () => {
  for (const steps of [150, 1500]) {
    const analyse = vi.fn(() => factorOf(steps));
    expect(run(new Race(factorOf(steps, false), analyse), () => 0.999)).toBeLessThanOrEqual(steps / 10);
    expect(analyse).toHaveBeenCalledTimes(1);
  }
});

test("a slow iteration goes on if the analysis finds the factor slower still, or too large", () => {
  const slow = () => 0.95;
  expect(run(new Race(factorOf(100), vi.fn()), slow)).toBeLessThan(20);
  expect(run(new Race(factorOf(100, false), () => factorOf(1000)), slow)).toBe("won");
  const alone = new Race(factorOf(100, false), () => undefined);
  expect([run(alone, slow), alone.isUnopposed]).toEqual(["won", true]);
});

test("an iteration that stalls late is given up too", () => {
  expect(run(new Race(factorOf(100), vi.fn()), (step) => (step < 30 ? 0.6 : 1))).toBeLessThan(70);
});

test("with short rows, a large plane mesh is forecast to factor faster than it iterates, and a solid one slower", () => {
  const K = { size: 1e6, entries: 6e6, symmetric: true };
  const stepsFor = (cut) => forecastFactor(K, sizeFromSeparator(cut), false, {}).steps;
  expect(stepsFor(2 * 1000)).toBeLessThan(forecastIteration(K));
  expect(stepsFor(100 * 100)).toBeGreaterThan(forecastIteration(K));
});
