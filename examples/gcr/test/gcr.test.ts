import { InputError } from "@spal/solvers";
import { conformanceChecks } from "@spal/solvers/conformance";
import { describe, expect, test } from "vitest";
import gcr from "../src/index";

describe.each([0, 4])("GCR of depth %i", (depth) => {
  for (const { name, run } of conformanceChecks(gcr({ depth }))) test(name, run);
});

test("a depth that is not a whole number is refused", () => {
  expect(() => gcr({ depth: 1.5 })).toThrow(InputError);
});
