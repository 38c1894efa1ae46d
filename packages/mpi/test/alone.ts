// Rank 1 fails where no agreement follows, while the others wait for it in a solve.
import { CsrMatrix, solve, withMpi } from "../src";

await withMpi((world) => {
  if (world.rank === 1) throw new Error("Rank 1 has lost its mesh.");
  solve(world, { K: CsrMatrix.identity(2), b: [1, 1] });
  console.log("solved");
});
