import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CsrMatrix, solve } from "@spal/solvers";
import { askOnce } from "../processes/child";
import type { Python } from "../processes/python";
import type { Specimen } from "./specimens";
import type { Answer } from "./tally";

const MOST_SECONDS = 3600;

export function askSpal({ K, b }: Specimen): Answer {
  const { z, converged, reason, errorEstimate = 0 } = solve({ K: CsrMatrix.fromDense(K), b });
  return { z, estimate: errorEstimate, verdict: converged ? "solved" : reason === "inconsistent" ? reason : "failed" };
}

/** A peer has solved a system if it reports no fault. Neither has a verdict for a system without a solution. */
export async function askPeer(
  peer: "superlu" | "mumps",
  specimens: readonly Specimen[],
  python: Python,
): Promise<Answer[]> {
  const folder = mkdtempSync(join(tmpdir(), "spal-accuracy-"));
  try {
    const file = join(folder, "systems.jsonl");
    writeFileSync(file, specimens.map(({ K, b }) => JSON.stringify({ K, b })).join("\n"));
    const { solutions } = await askOnce<{ solutions: (number[] | null)[] }>(
      python.launch("accuracy", { peer, file }),
      MOST_SECONDS,
    );
    return solutions.map((z) => ({ z: z ?? [], verdict: z ? "solved" : "failed" }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
