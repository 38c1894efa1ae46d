import { readMatrixFile } from "@spal/io/node";
import { peakBytes, tell } from "../processes/node";

export async function run({ path }: { path: string }): Promise<void> {
  const before = peakBytes();
  const start = performance.now();
  await readMatrixFile(path);
  await tell({ seconds: (performance.now() - start) / 1000, peakBytes: peakBytes() - before });
}
