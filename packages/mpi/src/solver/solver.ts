import { type Iteration, type Outcome, type Progress, ResidentSystem, runMethod, SaddleSystem } from "@spal/core";
import { check, SpalError } from "@spal/kernels";
import type { Communicator } from "../world/communicator";
import { checkSame, together } from "../world/together";
import { communicatorOf, type World } from "../world/world";
import { Ballot } from "./ballot";
import { RowDistribution } from "./distribution";
import type { DistributedMatrix, DistributedResult, DistributedRightHandSide, DistributedSolver } from "./input";
import { type Layout, layOut } from "./layout";
import { type Configuration, type DistributedOptions, readDistributedOptions } from "./options";

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

function checkRightHandSide(communicator: Communicator, input: DistributedRightHandSide, rows: number): void {
  together(communicator, () => {
    check.finiteArray("b", input?.b, rows);
    if (input.initialGuess !== undefined) check.finiteArray("initialGuess", input.initialGuess, rows);
  });
}

export class RankSolver implements DistributedSolver {
  private readonly world: World;
  private readonly configuration: Configuration;
  private readonly layout: Layout;
  private readonly ballot: Ballot;
  private readonly distribution: RowDistribution;
  private readonly resident: ResidentSystem;
  private setupSeconds: number;
  private state: "idle" | "solving" | "disposed" = "idle";

  constructor(world: World, matrix: DistributedMatrix, options: DistributedOptions) {
    const startedAt = performance.now();
    const communicator = communicatorOf(world);
    this.world = world;
    this.configuration = together(communicator, () => readDistributedOptions(options, communicator));
    const { fingerprint, partition, settings, engine } = this.configuration;
    checkSame(communicator, "options", fingerprint);
    this.layout = layOut(communicator, matrix, partition === "auto");
    const { K, arrangement } = this.layout;
    this.ballot = new Ballot(communicator);
    this.distribution = new RowDistribution(K, this.ballot);
    const system = SaddleSystem.fromRows(K.local, arrangement.m, this.distribution);
    this.resident = new ResidentSystem(system, settings.threads);
    try {
      together(communicator, () => this.resident.K);
      engine.load(this.resident);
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
    const { K, arrangement, signs } = this.layout;
    checkRightHandSide(communicator, input, signs.length);
    const b = arrangement.forward(signs.map((sign, i) => sign * input.b[i]));
    const guessed = communicator.total(Number(input.initialGuess !== undefined)) > 0;
    const guess = guessed ? arrangement.forward(input.initialGuess ?? new Float64Array(signs.length)) : undefined;
    const { z, ...outcome } = this.run(b, guess, startedAt);
    const { method, engine } = this.configuration;
    const report = { ...outcome, method, innerMisses: 0, ...engine.takeDetails() };
    together(communicator, () => {
      if (this.ballot.failure) throw this.ballot.failure.error;
    });
    const m = communicator.total(arrangement.m);
    const part = { rows: K.local.rows, entries: K.local.entries, ghosts: K.ghosts.length };
    const solution = { z: arrangement.back(z), n: K.ownership.total - m, m, part };
    const seconds = { setup: this.setupSeconds, solve: secondsSince(calledAt) };
    this.setupSeconds = 0;
    return { ...solution, ...report, seconds };
  }

  dispose(): void {
    if (this.state === "disposed") return;
    this.checkIdle();
    this.state = "disposed";
    this.configuration.engine.dispose();
    this.resident.dispose();
    this.distribution.dispose();
  }

  private run(b: Float64Array, initialGuess: Float64Array | undefined, startedAt: number): Outcome {
    const { resident, ballot } = this;
    const { settings: own, engine } = this.configuration;
    let current: Iteration;
    const onIteration = (progress: Progress): void => {
      ballot.vote(own, progress);
      ballot.enforce(current);
    };
    const settings = { ...own, timeLimit: Infinity, onIteration };
    const nameRow = (row: number | undefined): string => this.nameWorstRow(b, row);
    ballot.open(own, secondsSince(startedAt));
    this.state = "solving";
    try {
      return runMethod({ resident, b, initialGuess, settings, startedAt, nameRow }, (iteration) => {
        current = iteration;
        ballot.enforce(iteration);
        if (iteration.running) engine.iterate(iteration);
      });
    } finally {
      this.state = "idle";
    }
  }

  /** Each rank has its own worst empty row, or none. All name the one with the largest right-hand side. */
  private nameWorstRow(b: Float64Array, row: number | undefined): string {
    const { ballot } = this;
    const size = row === undefined ? 0 : Math.abs(b[row]);
    const isWorst = size === ballot.max(size) && row !== undefined;
    return `Row ${ballot.max(isWorst ? this.layout.arrangement.originOf(row) : -1)} (counting from 0)`;
  }

  private checkIdle(): void {
    if (this.state === "idle") return;
    throw new SpalError(
      `This solver ${this.state === "solving" ? "is in the middle of a solve" : "has been disposed of"}.`,
    );
  }
}
