import { readFileSync } from "node:fs";
import { FileError } from "@spal/io";
import { expect } from "vitest";

export const bytes = (text) => new TextEncoder().encode(text);

export const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

/** The system that the fixtures hold. */
export const A = [
  [1.5, 0, -2, 0],
  [0, 0.1, 0, 0],
  [4, 0, 1e-300, 7],
  [0, -3, 0, 0],
];
export const b = Float64Array.of(1, -2.5, 1 / 3, 4);

/** The FileError with which a read fails. */
export async function refusal(reading) {
  const outcome = await reading.catch((error) => error);
  expect(outcome).toBeInstanceOf(FileError);
  return outcome;
}

export const MATRIX_MARKET = `%%MatrixMarket matrix coordinate real general
% A comment
4 4 7
1 1 1.5
3 1 4
2 2 0.1
4 2 -3
1 3 -2
3 3 1e-300
3 4 7
`;

/** Fields that touch, D exponents, a Fortran exponent without its letter, a right-hand side and a solution. */
export const HARWELL_BOEING = `An example                                                              EXAMPLE
             8             1             1             2             4
RUA                        4             4             7             0
(5I1)           (7I1)           (1P,4D9.2)          (3D23.16)
FNX                        1             0
13578
1324133
 1.50D+00 4.00D+00 1.00D-01-3.00D+00
-2.00D+00 1.00-300 7.00D+00
 1.0000000000000000D+00-2.5000000000000000D+00 3.3333333333333331D-01
 4.0000000000000000D+00
 1.0000000000000000D+00 2.0000000000000000D+00 3.0000000000000000D+00
 4.0000000000000000D+00
`;

/** A PETSc binary file from runs of integers and of scalars, which alternate. */
export function petsc(runs, { indexBytes = 4, scalarBytes = 8 } = {}) {
  const parts = runs.flatMap((run, k) =>
    run.map((number) => {
      const part = Buffer.alloc(k % 2 === 0 ? indexBytes : scalarBytes);
      if (k % 2 === 0 && indexBytes === 4) part.writeInt32BE(number);
      else if (k % 2 === 0) part.writeBigInt64BE(BigInt(number));
      else if (scalarBytes === 4) part.writeFloatBE(number);
      else part.writeDoubleBE(number);
      return part;
    }),
  );
  return Buffer.concat(parts);
}

export const PETSC_SYSTEM = [
  [1211216, 4, 4, 7, 2, 1, 3, 1, 0, 2, 1, 0, 2, 3, 1],
  [1.5, -2, 0.1, 4, 1e-300, 7, -3],
  [1211214, 4],
  [...b],
];
