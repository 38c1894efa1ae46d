// What the page does when it is asked to solve, sweep or cancel. One activity goes on at a time.
import { SPALBB, SWEEP_EXPONENTS } from "./catalogue";
import { explain } from "./explain";
import { Run } from "./run";
import { loadSubject, type Subject, unknownsOf } from "./subject";
import { readSettings, type Settings } from "./view/controls";
import { element, saveFile } from "./view/dom";
import { showFlow } from "./view/flow";
import { short } from "./view/format";
import { showBusy, showError, showStatus } from "./view/messages";
import { showPattern } from "./view/pattern";
import { ResidualChart } from "./view/residual-chart";
import { showResults } from "./view/results";
import { TradeOffChart } from "./view/trade-off-chart";

export class Session {
  private readonly residuals = new ResidualChart();
  private readonly tradeOff = new TradeOffChart();
  private subject: Subject | undefined;
  private settings: Settings | undefined;
  private runs: Run[] = [];
  /** The residual of the solution whose flow is shown. */
  private picturedResidual = Infinity;
  private activity: AbortController | undefined;
  private frame = 0;

  /** With `keep`, the finished runs that the change of settings leaves as they are do not run again. */
  solve(keep = false): Promise<void> {
    return this.begin(async (subject, { methods, omega, tolerance }, signal) => {
      if (methods.length === 0) throw new Error("Choose at least one method.");
      const finished = keep ? this.runs.filter(({ state }) => state === "finished") : [];
      const runs = methods
        .map((method) => new Run(method, omega))
        .map((run) => finished.find((old) => old.method === run.method && old.omega === run.omega) ?? run);
      this.runs = runs;
      for (const run of runs) {
        if (run.state !== "waiting") continue;
        showStatus(`Solving with ${run.method.title}…`);
        await run.perform(subject, tolerance, signal, () => this.redraw());
        if (run.method === SPALBB) this.tradeOff.add(run);
        await this.picture(subject, run, signal);
      }
      return `Done: ${runs.filter(({ result }) => result?.converged).length} of ${runs.length} converged.`;
    });
  }

  sweep(): Promise<void> {
    return this.begin(async (subject, { tolerance }, signal) => {
      for (const omega of SWEEP_EXPONENTS.map((exponent) => 10 ** exponent)) {
        if (this.tradeOff.has(omega)) continue;
        showStatus(`Sweeping: SPALBB with ω = ${short(omega)}…`);
        const run = new Run(SPALBB, omega);
        await run.perform(subject, tolerance, signal, () => {});
        if (run.state === "failed") throw new Error(run.trouble);
        this.tradeOff.add(run);
      }
      return "Done: the sweep is complete.";
    });
  }

  cancel(): void {
    this.activity?.abort();
    this.activity = undefined;
    for (const run of this.runs) run.cancel();
    showStatus("Cancelled.");
    showBusy(false);
    this.redraw();
  }

  /** Replaces the current activity. `work` returns what to say when it is done. */
  private async begin(
    work: (subject: Subject, settings: Settings, signal: AbortSignal) => Promise<string>,
  ): Promise<void> {
    this.cancel();
    this.activity = new AbortController();
    const { signal } = this.activity;
    showStatus("Starting…");
    showBusy(true);
    try {
      const settings = readSettings();
      const subject = await this.prepare(settings, signal);
      signal.throwIfAborted();
      showStatus(await work(subject, settings, signal));
    } catch (error) {
      if (signal.aborted) return;
      showError(explain(error));
    }
    showBusy(false);
    this.redraw();
  }

  /** Clears what the settings make obsolete, and loads their system unless it is the current one. */
  private async prepare(settings: Settings, signal: AbortSignal): Promise<Subject> {
    const sameSystem = this.subject !== undefined && settings.system === this.settings?.system;
    if (!sameSystem || settings.tolerance !== this.settings?.tolerance) {
      this.runs = [];
      this.tradeOff.clear();
    }
    this.settings = settings;
    if (sameSystem && this.subject) return this.subject;
    this.subject?.workshop.close();
    this.subject = undefined;
    this.picturedResidual = Infinity;
    const isFile = settings.source === undefined || "matrix" in settings.source;
    showFlow(undefined);
    showPattern(isFile);
    if (settings.source === undefined) throw new Error("Choose a matrix file, or drop one on the page.");
    this.subject = await loadSubject(settings.source, signal, (stage) => showStatus(`${stage}…`));
    showPattern(isFile, this.subject.pattern);
    return this.subject;
  }

  /** Draws the flow of the first solution, and again for a better one as long as none has converged. */
  private async picture(subject: Subject, { result }: Run, signal: AbortSignal): Promise<void> {
    if (result === undefined || result.residual >= this.picturedResidual) return;
    const picture = await subject.workshop.run("picture", { x: result.x, y: result.y });
    if (subject === this.subject) {
      showFlow(picture, subject.source, result.converged);
      this.picturedResidual = result.converged ? 0 : result.residual;
    }
    signal.throwIfAborted();
  }

  private async download({ result }: Run): Promise<void> {
    if (result === undefined || this.subject === undefined) return;
    const name = `solution.${element<HTMLSelectElement>("format").value}`;
    try {
      saveFile(name, await this.subject.workshop.run("encode", { name, z: unknownsOf(result) }));
    } catch (error) {
      showError(explain(error));
    }
  }

  private redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.residuals.show(this.runs, this.settings?.tolerance);
      showResults(this.runs, this.subject?.description, (run) => this.download(run));
    });
  }
}
