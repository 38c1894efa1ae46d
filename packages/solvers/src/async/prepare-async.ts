import { SpalError } from "@spal/kernels";
import { type Disposes, type DisposesAsync, disposeOn } from "../disposable";
import type { Inertia } from "../inertia/inertia";
import type { RedundantConstraints } from "../inertia/redundancy";
import { readEach, refuseLateOptions } from "../input/strays";
import type {
  AssembledMatrix,
  AssembledRightHandSide,
  BlockMatrix,
  BlockRightHandSide,
  ByLayout,
  MatrixLike,
} from "../input/system";
import type { AssembledResult, SolveResult } from "../result";
import type { BlockChanges } from "../solve";
import { onAbort } from "./abort";
import type { Request, SolverMethod } from "./messages";
import { type Controls, readAsyncOptions, type SolveAsyncOptions } from "./options";
import { Parcel } from "./parcel";
import { Runner } from "./runner";

/** A prepared solver on a thread of its own. Calls are carried out in the order in which they were made. */
export interface AsyncSolver<Matrices, RightHandSide, Result> extends Disposes, DisposesAsync {
  solve(rightHandSide: RightHandSide): Promise<Result>;
  solveMany(rightHandSides: readonly RightHandSide[]): Promise<Result[]>;
  update(changes: Partial<Matrices>): Promise<void>;
  inertia(): Promise<Inertia>;
  redundantConstraints(): Promise<RedundantConstraints>;
  /** Gives up the thread, after the calls before it. It never rejects, and a second call does nothing. */
  dispose(): Promise<void>;
}

/** The thread of one solver, and its queue of calls. It does not refer to the solver, which can thus be collected. */
class Connection {
  private readonly runner = Runner.take();
  private readonly onProgress: Controls["onProgress"];
  private readonly stopWatching: () => void;
  /** Settles after the last call so far. Missing if no call is under way, so that the next is sent at once. */
  private last: Promise<unknown> | undefined;
  private closed: Promise<void> | undefined;

  constructor({ signal, onProgress }: Controls) {
    this.onProgress = onProgress;
    this.stopWatching = onAbort(signal, () => this.runner.end(signal?.reason));
  }

  call(request: Request, buffers: ArrayBuffer[] = []): Promise<unknown> {
    if (this.closed) return Promise.reject(new SpalError("This solver has been disposed of."));
    const { runner, onProgress } = this;
    const send = (): Promise<unknown> =>
      new Promise((resolve, reject) => {
        if (runner.ended) reject(runner.ended.reason);
        else runner.run({ request, buffers, onProgress, resolve, reject });
      });
    const answer = this.last ? this.last.then(send) : send();
    const forget = (): void => {
      if (this.last === settled) this.last = undefined;
    };
    const settled = answer.then(forget, forget);
    this.last = settled;
    return answer;
  }

  close(): Promise<void> {
    const leave = (): void => {
      this.stopWatching();
      this.runner.release();
    };
    this.closed ??= this.call({ call: "method", method: "dispose" }).then(leave, leave);
    return this.closed;
  }
}

let forgotten: FinalizationRegistry<Connection> | undefined;

class RemoteSolver {
  private readonly connection: Connection;
  private readonly inBlocks: boolean;

  constructor(connection: Connection, inBlocks: boolean) {
    this.connection = connection;
    this.inBlocks = inBlocks;
    forgotten ??= new FinalizationRegistry((held) => held.close());
    forgotten.register(this, connection, this);
    disposeOn("dispose", this);
    disposeOn("asyncDispose", this);
  }

  solve(rightHandSide: object, misplaced?: unknown): Promise<unknown> {
    return this.call("solve", (parcel) => parcel.rightHandSide(rightHandSide, this.inBlocks), misplaced);
  }

  solveMany(rightHandSides: readonly object[], misplaced?: unknown): Promise<unknown> {
    const pack = (parcel: Parcel) => readEach(rightHandSides, (each) => parcel.rightHandSide(each, this.inBlocks));
    return this.call("solveMany", pack, misplaced);
  }

  update(changes: object): Promise<unknown> {
    return this.call("update", (parcel) => parcel.changes(changes));
  }

  inertia(): Promise<unknown> {
    return this.call("inertia");
  }

  redundantConstraints(): Promise<unknown> {
    return this.call("redundantConstraints");
  }

  dispose(): Promise<void> {
    forgotten?.unregister(this);
    return this.connection.close();
  }

  private async call(method: SolverMethod, pack?: (parcel: Parcel) => unknown, misplaced?: unknown): Promise<unknown> {
    refuseLateOptions(misplaced);
    const parcel = new Parcel();
    return this.connection.call({ call: "method", method, input: pack?.(parcel) }, parcel.buffers);
  }
}

async function prepareOnThread(matrices: object, options: SolveAsyncOptions = {}): Promise<unknown> {
  const { solveOptions, ...controls } = readAsyncOptions(options);
  const parcel = new Parcel();
  const [packedOptions, input] = [parcel.options(solveOptions), parcel.matrices(matrices)];
  const wantsProgress = controls.onProgress !== undefined;
  const connection = new Connection(controls);
  try {
    await connection.call({ call: "prepare", input, options: packedOptions, wantsProgress }, parcel.buffers);
  } catch (error) {
    await connection.close();
    throw error;
  }
  return new RemoteSolver(connection, "G" in input);
}

/**
 * `prepare` on another thread, with the options and the limits of `solveAsync`. `signal` and `onProgress` hold for the
 * solver's whole life, and an abort ends it.
 */
export const prepareAsync = prepareOnThread as ByLayout<
  BlockMatrix<MatrixLike>,
  AssembledMatrix<MatrixLike>,
  SolveAsyncOptions,
  Promise<AsyncSolver<BlockChanges, BlockRightHandSide, SolveResult>>,
  Promise<AsyncSolver<AssembledMatrix<MatrixLike>, AssembledRightHandSide, AssembledResult>>
>;
