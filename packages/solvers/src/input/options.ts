import { check, checkOperator, type Operator, type VectorSpace } from "@spal/kernels";
import type { Preconditioner } from "@spal/krylov";
import type { SolveOptions } from "../options";
import type { Arrangement } from "./translation";

/** If P ≈ K⁻¹ for the caller's K, this is the same for the rearranged one. */
function rearrangedPreconditioner(P: Preconditioner, { order, signs }: Arrangement): Preconditioner {
  return {
    bind(space: VectorSpace): Operator {
      const binds = typeof P === "object" && P !== null && "bind" in P;
      if (!binds) checkOperator("preconditioner", P, space.size, space.size);
      const inner = binds ? P.bind(space) : space.operator(P);
      const [input, output] = [space.vector(), space.vector()];
      return {
        apply(r, z): void {
          const [from, scattered] = [r.view(), input.view()];
          for (let i = 0; i < order.length; i++) scattered[order[i]] = signs[i] * from[i];
          inner.apply(input, output);
          const [result, to] = [output.view(), z.view()];
          for (let i = 0; i < order.length; i++) to[i] = result[order[i]];
        },
      };
    },
  };
}

/** Restates the options that refer to the caller's unknowns and rows, for the system that the method sees. */
export function translateOptions(options: SolveOptions, arrange: () => Arrangement): SolveOptions {
  if (options.method === "gmres" || options.method === "bicgstab") {
    const { preconditioner } = options;
    if (preconditioner === undefined) return options;
    const arrangement = arrange();
    const unchanged = arrangement.order.every((unknown, i) => unknown === i && arrangement.signs[i] > 0);
    return unchanged ? options : { ...options, preconditioner: rearrangedPreconditioner(preconditioner, arrangement) };
  }
  if (!("ordering" in options) || typeof options.ordering !== "object") return options;
  const { order } = arrange();
  check.indexArray("ordering", options.ordering, order.length, order.length);
  const position = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) position[order[i]] = i;
  return { ...options, ordering: Int32Array.from(options.ordering, (unknown) => position[unknown]) };
}
