import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { openFile, readVectorFile } from "@spal/io/node";
import { CsrMatrix, InputError } from "@spal/kernels";
import { generateProblem, type ProblemName } from "@spal/problems";
import { findSplit } from "@spal/solvers";
import { sortedBy } from "../collections";
import { buildDigest, digest, withScratchFolder } from "../files";
import type { Python } from "../processes/python";
import type { SystemLabel } from "../results/records";
import { type CorpusRequest, corpusDigest, folderDigest, makeSystem, readSystem } from "./corpus";
import { joined } from "./residual";
import { StoredSystem } from "./stored";
import { isFloating, symmetrizingSigns } from "./structure";

export interface ProblemRequest {
  readonly problem: ProblemName;
  readonly level: number;
  readonly viscosity: number;
}

export interface FileRequest {
  readonly file: string;
  readonly rightHandSide?: string;
}

export type SystemRequest = ProblemRequest | CorpusRequest | FileRequest;

/** Part of every key. Raise it when the stored arrays or facts change. */
const LAYOUT = "1";

const COMPONENTS: Record<ProblemName, number> = { cavity: 2, obstacle: 2, step: 2, "stokes-darcy": 1, cavity3d: 3 };

export const problemName = ({ problem, level, viscosity }: ProblemRequest): string =>
  `${problem} ${level}, ν = ${viscosity}`;

export interface CacheOptions {
  /** The interpreter that generates the corpus. It is looked for only if that is needed. */
  findPython?(): Promise<Python>;
  /** Takes a generated system from another version of its generator, if there is none from this one. */
  readonly anyBuild?: boolean;
}

/** Systems on disk. A folder's name has a digest of all that went into it, the generator's code included. */
export class SystemCache {
  private readonly folder: string;
  private readonly onProgress: (message: string) => void;
  private readonly generator: string;
  private readonly options: CacheOptions;

  constructor(
    folder: string,
    onProgress: (message: string) => void,
    generator: string = buildDigest("problems"),
    options: CacheOptions = {},
  ) {
    this.options = options;
    this.folder = folder;
    this.onProgress = onProgress;
    this.generator = generator;
  }

  async load(request: SystemRequest): Promise<StoredSystem> {
    if ("file" in request) return this.fromFile(request);
    if ("level" in request) return this.generated(request);
    return "folder" in request ? this.readyMade(request) : this.fromCorpus(request);
  }

  /** The folder of a generated system, which need not exist yet. */
  private folderOf(id: string, generator: string): string {
    const folder = join(this.folder, `${id}-${digest([LAYOUT, generator])}`);
    if (existsSync(folder) || !this.options.anyBuild || !existsSync(this.folder)) return folder;
    const others = readdirSync(this.folder)
      .filter((name) => name.replace(/-[\da-f]+$/, "") === id)
      .map((name) => join(this.folder, name));
    return sortedBy(others, (other) => statSync(other).mtimeMs).at(-1) ?? folder;
  }

  private async fromCorpus(request: Extract<CorpusRequest, { seed: number }>): Promise<StoredSystem> {
    const { problem, size, seed } = request;
    const id = `${problem}-${size}-${seed}`;
    const folder = this.folderOf(id, corpusDigest());
    if (existsSync(folder)) return new StoredSystem(folder);
    const name = `${problem} ${size}${seed === 0 ? "" : `, seed ${seed}`}`;
    this.onProgress(`generating ${name}`);
    const python = await this.options.findPython?.();
    const arrays = await withScratchFolder(async (scratch) => {
      await makeSystem(request, scratch, python);
      return readSystem(scratch);
    });
    return store(folder, { id, name, ...request }, arrays);
  }

  private async readyMade(request: Extract<CorpusRequest, { folder: string }>): Promise<StoredSystem> {
    const { problem, size } = request;
    const id = `${problem}-${size}-${digest([LAYOUT, await folderDigest(request.folder)])}`;
    const folder = join(this.folder, id);
    if (existsSync(folder)) return new StoredSystem(folder);
    this.onProgress(`reading ${request.folder}`);
    return store(folder, { id, name: `${problem} ${size}`, problem, size }, await readSystem(request.folder));
  }

  private generated(request: ProblemRequest): StoredSystem {
    const { problem, level, viscosity } = request;
    const id = `${problem}-${level}-${viscosity}`;
    const folder = this.folderOf(id, this.generator);
    if (existsSync(folder)) return new StoredSystem(folder);
    const name = problemName(request);
    const { G, B, f, g, pressureMass } = generateProblem(problem, {
      level,
      viscosity,
      onProgress: ({ description }) => this.onProgress(`generating ${name}: ${description}`),
    });
    const K = CsrMatrix.fromBlocks([
      [G, B],
      [B.transpose().scale(-1), null],
    ]);
    const multipliers = new Int32Array(B.columns).map((_, j) => B.rows + j);
    return store(folder, { id, name, ...request }, { K, b: joined(f, g), multipliers, G, B, pressureMass });
  }

  private async fromFile({ file, rightHandSide }: FileRequest): Promise<StoredSystem> {
    const opened = await openFile(file);
    const K = await opened.matrix();
    if (K.rows !== K.columns) throw new InputError("file", `${file} is ${K.rows}×${K.columns}, not square.`);
    const length = K.rows;
    const embedded = rightHandSide === undefined ? await opened.findRightHandSide() : undefined;
    let b: Float64Array;
    if (rightHandSide !== undefined) b = await readVectorFile(rightHandSide, { length });
    else if (embedded !== undefined) [b] = await opened.columns({ variable: embedded.name, length });
    else b = K.apply(new Float64Array(length).fill(1));
    const name = rightHandSide === undefined && embedded === undefined ? `${file} (b = K·1)` : file;
    const id = `file-${digest([LAYOUT, name, K.rowStart, K.column, K.value, b])}`;
    const folder = join(this.folder, id);
    if (existsSync(folder)) return new StoredSystem(folder);
    return store(folder, { id, name }, { K, b, multipliers: findSplit({ K }).multipliers });
  }
}

function store(
  folder: string,
  identity: Omit<SystemLabel, "n" | "m" | "entries">,
  arrays: { K: CsrMatrix; b: Float64Array; multipliers: Int32Array } & Partial<
    Record<"G" | "B" | "pressureMass", CsrMatrix>
  >,
): StoredSystem {
  const { K, multipliers } = arrays;
  const signs = symmetrizingSigns(K);
  const facts = {
    label: { ...identity, n: K.rows - multipliers.length, m: multipliers.length, entries: K.entries },
    symmetric: signs !== undefined,
    floating: isFloating(K, multipliers),
    components: COMPONENTS[identity.problem as ProblemName] ?? 1,
  };
  const further = K.apply(new Float64Array(K.rows).map((_, i) => Math.sin(i)));
  return StoredSystem.write(folder, facts, {
    ...arrays,
    further,
    ...(signs && { symmetrizingSigns: signs }),
  });
}
