import { groupBy } from "../collections";
import type { StepsRecord, SystemLabel } from "../results/records";
import { median, pairedRatio, type Spread } from "../statistics";
import { ourRun, petscRun, STEP_METHODS, type StepMethod } from "./measure";

export interface StepCost {
  readonly system: SystemLabel;
  readonly method: StepMethod;
  readonly threads: number;
  readonly petsc: string;
  readonly rounds: number;
  readonly seconds: number;
  readonly petscSeconds: number;
  /** Our time on one thread over PETSc's. */
  readonly ratio: Spread;
  /** Our time on one thread over that on `threads`. */
  readonly speedUp: Spread;
}

export function stepCosts(records: readonly StepsRecord[]): StepCost[] {
  return groupBy(records, ({ system, threads }) => `${system.id} ${threads}`).flatMap((all) =>
    (Object.keys(STEP_METHODS) as StepMethod[]).flatMap((method) => {
      const [one, peer] = [ourRun(method, 1), petscRun(STEP_METHODS[method].peer)];
      const rounds = all.filter(({ seconds }) => one in seconds);
      if (rounds.length === 0) return [];
      const { system, threads, petsc } = rounds[rounds.length - 1];
      const over = (other: string): Spread => pairedRatio(rounds.map(({ seconds }) => [seconds[one], seconds[other]]));
      const typical = (name: string): number => median(rounds.flatMap(({ seconds }) => seconds[name] ?? []));
      const speedUp = threads > 1 ? over(ourRun(method, threads)) : pairedRatio([]);
      const times = { seconds: typical(one), petscSeconds: typical(peer) };
      return [{ system, method, threads, petsc, rounds: rounds.length, ...times, ratio: over(peer), speedUp }];
    }),
  );
}
