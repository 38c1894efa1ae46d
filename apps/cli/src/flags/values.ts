// Parsers for the values of flags. They refuse a bad value before any file is read.
import { InvalidArgumentError } from "commander";

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** The flag whose value is stored under this name: `maxIterations` is --max-iterations. */
export const flagOf = (name: string): string => `--${name.replace(/\B[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function refuse(requirement: string): never {
  throw new InvalidArgumentError(`It must be ${requirement}.`);
}

function numberThat(requirement: string, holds: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
    return Number.isFinite(value) && holds(value) ? value : refuse(requirement);
  };
}

export const positive = numberThat("a number above 0", (value) => value > 0);
export const nonNegative = numberThat("a number of at least 0", (value) => value >= 0);
export const zeroOrOne = numberThat("0 or 1", (value) => value === 0 || value === 1);

export const wholeNumber = (least: number, most = 2 ** 31 - 2): ((text: string) => number) =>
  numberThat(`a whole number from ${least} to ${most}`, (k) => Number.isInteger(k) && k >= least && k <= most);

export const positiveOrAuto = (text: string): number | "auto" =>
  text === "auto" ? text : numberThat("a number above 0, or auto", (value) => value > 0)(text);

export const fractionOrAuto = (text: string): number | "auto" =>
  text === "auto" ? text : numberThat("at least 0 and below 1, or auto", (value) => value >= 0 && value < 1)(text);

/** Whether a value is a path, so that a mistyped name never runs a file. */
export const isModulePath = (text: string): boolean => /[\\/]|\.[cm]?js$/.test(text);

export const nameOrModule =
  (names: readonly string[]): ((text: string) => string) =>
  (text) =>
    names.includes(text) || isModulePath(text) ? text : refuse(`${names.join(", ")}, or a path such as ./my-solver.js`);

/** 500M, 1.5G, 2GiB. Every prefix is a power of 1024. */
export function bytes(text: string): number {
  const [, amount, prefix = ""] = /^([\d.]+(?:e\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text) ?? [];
  const value = Math.floor(Number(amount) * 1024 ** ["", "k", "m", "g", "t"].indexOf(prefix.toLowerCase()));
  return value > 0 && value < Infinity ? value : refuse("a size such as 500M or 2G");
}

export function path(text: string): string {
  return text === "" ? refuse("the path of a file") : text;
}

export type MultipliersFlag = { last: number } | { every: number } | { file: string };

export function multipliers(text: string): MultipliersFlag {
  const [, kind, count] = /^(last|every|first)[:=](.*)$/s.exec(text) ?? [];
  if (kind === undefined && !/^\d*$/.test(text)) return { file: text };
  if (kind === "last" && /^\d+$/.test(count)) return { last: Number(count) };
  if (kind === "every" && /^\d+$/.test(count) && Number(count) >= 2) return { every: Number(count) };
  return refuse("last:M, every:K with K at least 2, or a file");
}
