import { readMatrix, writeBytes } from "@spal/io";
import { generateProblem } from "@spal/problems";
import { CsrMatrix, InputError, solve, solveAsync } from "@spal/solvers";

globalThis.spal = { CsrMatrix, InputError, generateProblem, readMatrix, solve, solveAsync, writeBytes };
