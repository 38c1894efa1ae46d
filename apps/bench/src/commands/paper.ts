import type { Command } from "commander";
import { measurePaper, PAPER_METHODS, type PaperSettings } from "../paper/measure";
import { loadPlugIns } from "../paper/plug-in";
import {
  addSystemFlags,
  listOption,
  oneOf,
  PAPER_PROBLEMS,
  positive,
  repeated,
  requestedProblems,
  type SystemFlags,
  threadsOption,
  whole,
} from "./flags";
import { addRunFlags, type RunFlags, runAndReport } from "./run";

type PaperFlags = SystemFlags & RunFlags & Omit<PaperSettings, "plugIns"> & { inner?: readonly string[] };

export function addPaper(program: Command): void {
  const omega = (text: string): number | "auto" => (text === "auto" ? text : positive(text));
  const command = program.command("paper").description("run the paper's twelve tables, beside the published figures");
  addSystemFlags(command, { problems: PAPER_PROBLEMS, levels: "smallest", nu: "0.005,0.01,0.05" })
    .addOption(listOption("--methods <list>", "rows of the tables", oneOf(PAPER_METHODS), PAPER_METHODS.join()))
    .addOption(listOption("--restart <list>", "for GMRES", whole, "20,50"))
    .addOption(listOption("--omega <list>", "for SPALBB and plug-ins", omega, "1e-1,1e-2,1e-3,1e-4,1e-5,auto"))
    .option("--inner <module>", "add rows for a plug-in inner solver; may be repeated", repeated)
    .addOption(threadsOption("the most threads; counts do not depend on it"))
    .option("--time-limit <seconds>", "for one solve (default: none)", positive);
  addRunFlags(command).action(async (flags: PaperFlags) => {
    const requests = requestedProblems(flags);
    const plugIns = await loadPlugIns(flags.inner ?? []);
    await runAndReport(flags, async (run) => {
      for await (const system of run.systems(requests)) await measurePaper(system, { ...flags, plugIns }, run);
    });
  });
}
