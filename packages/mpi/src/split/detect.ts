import type { DistributedResult } from "../solver/input";
import type { GivenMatrix } from "./mirror";

export function detectMultipliers({ diagonal }: GivenMatrix): {
  flags: Uint8Array;
  evidence: DistributedResult["evidence"];
} {
  return { flags: Uint8Array.from(diagonal, (entry) => Number(entry === 0)), evidence: "zero diagonal" };
}
