// Uses every operation of MPI that the package has, and prints the solution from rank 0.
import { solve, withMpi } from "../src";
import { ownRows, singular } from "./cases";

await withMpi((world) => {
  const { z, converged } = solve(world, ownRows(world, singular), { tolerance: 1e-10 });
  const whole = [...world.gather(z)];
  if (world.rank === 0) console.log(JSON.stringify({ size: world.size, converged, z: whole }));
});
