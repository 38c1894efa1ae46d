import { availableParallelism } from "node:os";
import { type Iteration, LoadedSystem, type Outcome, type Progress, runMethod } from "@spal/core";
import { check, SpalError } from "@spal/kernels";
import type { Communicator } from "../world/communicator";
import { checkSame, together } from "../world/together";
import { communicatorOf, type World } from "../world/world";
import type { DistributedMatrix, DistributedResult, DistributedRightHandSide, DistributedSolver } from "./input";
import { distributeSystem, type LocalSystem } from "./local-system";
import { type Configuration, type DistributedOptions, readDistributedOptions } from "./options";
import { StopVote } from "./stop-vote";

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

function checkRightHandSide(communicator: Communicator, input: DistributedRightHandSide, rows: number): void {
  together(communicator, () => {
    check.finiteArray("b", input?.b, rows);
    if (input.initialGuess !== undefined) check.finiteArray("initialGuess", input.initialGuess, rows);
  });
}

/** A launcher binds each rank to one core unless it is told otherwise, and the threads of a rank then share that. */
function warnOfBinding(communicator: Communicator, threads: number): string[] {
  if (communicator.all(threads <= availableParallelism())) return [];
  return [
    "Some rank has more threads than cores that it may run on. Give each its cores, as by mpirun --map-by slot:PE=N or srun --cpus-per-task=N.",
  ];
}

export class RankSolver implements DistributedSolver {
  private readonly world: World;
  private readonly configuration: Configuration;
  private readonly local: LocalSystem;
  private readonly vote: StopVote;
  private readonly loaded: LoadedSystem;
  private readonly warnings: readonly string[];
  private setupSeconds: number;
  private state: "idle" | "solving" | "disposed" = "idle";

  constructor(world: World, matrix: DistributedMatrix, options: DistributedOptions) {
    const startedAt = performance.now();
    const communicator = communicatorOf(world);
    this.world = world;
    this.configuration = together(communicator, () => readDistributedOptions(options, communicator));
    const { fingerprint, settings, engine } = this.configuration;
    checkSame(communicator, "options", fingerprint);
    this.warnings = warnOfBinding(communicator, settings.threads ?? 1);
    this.vote = new StopVote(communicator);
    this.local = distributeSystem(communicator, matrix, this.configuration, this.vote);
    this.loaded = new LoadedSystem(this.local.system, settings.threads);
    try {
      together(communicator, () => this.loaded.K);
      engine.load(this.loaded);
    } catch (error) {
      this.dispose();
      throw error;
    }
    this.setupSeconds = secondsSince(startedAt);
  }

  /** The time limit runs from `startedAt`. */
  solve(input: DistributedRightHandSide, startedAt: number = performance.now()): DistributedResult {
    this.checkIdle();
    const calledAt = performance.now();
    const communicator = communicatorOf(this.world);
    const { redistribution, signs, evidence, part } = this.local;
    checkRightHandSide(communicator, input, signs.length);
    const b = redistribution.forward(signs.map((sign, i) => sign * input.b[i]));
    const guessed = communicator.total(Number(input.initialGuess !== undefined)) > 0;
    const guess = guessed ? redistribution.forward(input.initialGuess ?? new Float64Array(signs.length)) : undefined;
    const { z, ...outcome } = this.run(b, guess, startedAt);
    const { method, engine } = this.configuration;
    const report = {
      ...outcome,
      warnings: [...outcome.warnings, ...this.warnings],
      method,
      innerMisses: 0,
      ...engine.takeDetails(),
    };
    together(communicator, () => {
      if (this.vote.failure) throw this.vote.failure.error;
    });
    const m = communicator.total(redistribution.m);
    const solution = { z: redistribution.back(z), n: redistribution.ownership.total - m, m, evidence, part };
    const seconds = { setup: this.setupSeconds, solve: secondsSince(calledAt) };
    this.setupSeconds = 0;
    return { ...solution, ...report, seconds };
  }

  dispose(): void {
    if (this.state === "disposed") return;
    this.checkIdle();
    this.state = "disposed";
    this.configuration.engine.dispose();
    this.loaded.dispose();
    this.local.distribution.dispose();
  }

  private run(b: Float64Array, initialGuess: Float64Array | undefined, startedAt: number): Outcome {
    const { loaded, vote } = this;
    const { settings: own, engine } = this.configuration;
    const { refines } = engine;
    let current: Iteration;
    const onIteration = (progress: Progress): void => {
      vote.cast(own, progress);
      vote.enforce(current);
    };
    const settings = { ...own, timeLimit: Infinity, onIteration };
    const nameRow = (row: number | undefined): string => this.nameWorstRow(b, row);
    vote.open(own, secondsSince(startedAt));
    this.state = "solving";
    try {
      return runMethod({ resident: loaded, b, initialGuess, settings, startedAt, nameRow, refines }, (iteration) => {
        current = iteration;
        vote.enforce(iteration);
        if (refines || iteration.running) engine.iterate(iteration);
      });
    } finally {
      this.state = "idle";
    }
  }

  /** Each rank has its own worst empty row, or none. All name the one with the largest right-hand side. */
  private nameWorstRow(b: Float64Array, row: number | undefined): string {
    const { vote } = this;
    const size = row === undefined ? 0 : Math.abs(b[row]);
    const isWorst = size === vote.max(size) && row !== undefined;
    return `Row ${vote.max(isWorst ? this.local.redistribution.originOf(row) : -1)} (counting from 0)`;
  }

  private checkIdle(): void {
    if (this.state === "idle") return;
    throw new SpalError(
      `This solver ${this.state === "solving" ? "is in the middle of a solve" : "has been disposed of"}.`,
    );
  }
}
