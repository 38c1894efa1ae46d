import { type ProgressLine, progressLine, silentProgress } from "./progress";
import { standardStream } from "./stream";

/** Where the command's text goes. */
export interface Terminal {
  write(text: string): void;
  writeError(text: string): void;
  /** Whether standard output shows colours. */
  readonly colours: boolean;
  readonly progress: ProgressLine;
}

export function processTerminal(): Terminal {
  const [output, errors] = [standardStream("stdout"), standardStream("stderr")];
  const { screen } = errors;
  const progress =
    screen && process.env.TERM !== "dumb" ? progressLine(errors.write, () => screen.columns || 80) : silentProgress;
  const afterProgress = (write: (text: string) => void) => (text: string) => {
    progress.clear();
    write(text);
  };
  return {
    write: afterProgress(output.write),
    writeError: afterProgress(errors.write),
    colours: output.screen?.hasColors() ?? false,
    progress,
  };
}
