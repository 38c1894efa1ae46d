import { type Contest, contests } from "../peers/standings";
import { assemblyScaling, readingScaling, type Scaling } from "../scaling/summary";
import { type StepCost, stepCosts } from "../steps/summary";
import { type KernelRecord, type Measurement, ofKind, type PaperRecord, type PeerRecord } from "./records";

/** What tables, targets and figures are made from. */
export interface Summary {
  readonly paper: readonly PaperRecord[];
  readonly peerRuns: readonly PeerRecord[];
  readonly contests: readonly Contest[];
  readonly steps: readonly StepCost[];
  readonly kernels: readonly KernelRecord[];
  readonly reading: readonly Scaling[];
  readonly assembly: readonly Scaling[];
}

export function summarise(records: readonly Measurement[]): Summary {
  const peerRuns = ofKind(records, "peers");
  return {
    paper: ofKind(records, "paper"),
    peerRuns,
    contests: contests(peerRuns),
    steps: stepCosts(ofKind(records, "steps")),
    kernels: ofKind(records, "kernels"),
    reading: readingScaling(ofKind(records, "reading")),
    assembly: assemblyScaling(ofKind(records, "assembly")),
  };
}
