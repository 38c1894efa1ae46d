import { check } from "@spal/kernels";
import { type AssembledSolver, prepare, solve } from "@spal/solvers";
import { type Patterns, toArgument } from "./arguments";
import { ProtocolError } from "./frames";
import type { Message } from "./messages";
import { type Report, toOptions } from "./options";

interface Call {
  /** The fields that a request may have, besides `call`. */
  readonly fields: readonly string[];
  answer(request: Message): unknown;
}

interface Prepared {
  readonly solver: AssembledSolver;
  readonly patterns: Patterns;
}

/** The calls of the protocol, and the solvers that one client has prepared. */
export class Session {
  private readonly solvers = new Map<unknown, Prepared>();
  private lastSolver = 0;
  /** Tells the client of a step. */
  private readonly report: Report;

  private readonly calls: Record<string, Call> = {
    solveOnce: {
      fields: ["system", "options"],
      answer: ({ system, options }) => solve(toArgument("system", system) as never, toOptions(options, this.report)),
    },
    prepare: {
      fields: ["system", "options"],
      answer: ({ system, options }) => {
        const patterns: Patterns = new Map();
        const solver = prepare(toArgument("system", system, patterns) as never, toOptions(options, this.report));
        this.solvers.set(++this.lastSolver, { solver: solver as never, patterns });
        return this.lastSolver;
      },
    },
    solve: {
      fields: ["solver", "rightHandSide"],
      answer: ({ solver, rightHandSide }) =>
        this.find(solver).solver.solve(toArgument("rightHandSide", rightHandSide) as never),
    },
    solveMany: {
      fields: ["solver", "rightHandSides"],
      answer: ({ solver, rightHandSides: sides }) => {
        if (!Array.isArray(sides)) return check.refuse("rightHandSides", "an array", sides);
        const read = sides.map((side, k) => toArgument(`rightHandSides[${k}]`, side) as never);
        return this.find(solver).solver.solveMany(read);
      },
    },
    inertia: { fields: ["solver"], answer: ({ solver }) => this.find(solver).solver.inertia() },
    redundantConstraints: {
      fields: ["solver"],
      answer: ({ solver }) => this.find(solver).solver.redundantConstraints(),
    },
    update: {
      fields: ["solver", "changes"],
      answer: ({ solver: number, changes }) => {
        const { solver, patterns: before } = this.find(number);
        // A refused update leaves the patterns as they were, like the matrices.
        const patterns = new Map(before);
        solver.update(toArgument("changes", changes, patterns));
        this.solvers.set(number, { solver, patterns });
      },
    },
    dispose: {
      fields: ["solver"],
      answer: ({ solver }) => {
        this.find(solver).solver.dispose();
        this.solvers.delete(solver);
      },
    },
  };

  constructor(report: Report) {
    this.report = report;
  }

  answer(request: Message): unknown {
    const { call: name, ...fields } = request;
    if (typeof name !== "string" || !Object.hasOwn(this.calls, name)) {
      const names = Object.keys(this.calls).join(", ");
      throw new ProtocolError(`"call" must be one of ${names}, but is ${JSON.stringify(name) ?? "missing"}.`);
    }
    const call = this.calls[name];
    const stray = Object.keys(fields).find((field) => !call.fields.includes(field));
    if (stray !== undefined) {
      throw new ProtocolError(`The call ${name} has no field "${stray}". It takes ${call.fields.join(", ")}.`);
    }
    return call.answer(fields);
  }

  dispose(): void {
    for (const { solver } of this.solvers.values()) solver.dispose();
    this.solvers.clear();
  }

  private find(solver: unknown): Prepared {
    return this.solvers.get(solver) ?? check.refuse("solver", "a number from prepare, not yet disposed of", solver);
  }
}
