import { type ProgressLine, progressLine, silentProgress } from "./progress";
import { type StandardStream, standardStream } from "./stream";

/** Where the command's text goes. */
export interface Terminal {
  write(text: string): void;
  writeError(text: string): void;
  /** Whether standard output shows colours. */
  readonly colours: boolean;
  readonly progress: ProgressLine;
}

export type Streams = Record<"stdout" | "stderr", StandardStream>;

export function terminalOn({ stdout: output, stderr: errors }: Streams): Terminal {
  const { screen } = errors;
  const progress =
    screen && process.env.TERM !== "dumb" ? progressLine(errors.write, () => screen.columns) : silentProgress;
  const afterProgress = (write: (text: string) => void) => (text: string) => {
    progress.clear();
    write(text);
  };
  return {
    write: afterProgress(output.write),
    writeError: afterProgress(errors.write),
    colours: output.screen?.colours ?? false,
    progress,
  };
}

export const processStreams = (): Streams => ({ stdout: standardStream("stdout"), stderr: standardStream("stderr") });

export const processTerminal = (streams: Streams = processStreams()): Terminal => terminalOn(streams);
