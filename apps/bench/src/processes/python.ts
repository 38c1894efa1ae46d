import { existsSync, readdirSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { sortedBy } from "../collections";
import { digest, writeAtomically } from "../files";
import { appPath } from "../paths";
import { askOnce, type Launch, messageOf } from "./child";

/** What PETSc or MUMPS may have been built without. */
export const OPTIONAL_LIBRARIES = ["hypre", "pord", "scotch", "metis"] as const;

/** The names under which python/inventory.py reports. Those that start with "lib" are called without PETSc. */
export type Requirement =
  | ("scipy" | "petsc" | "mumps" | "umfpack" | "mpi" | "mpi4py")
  | ("libmumps" | "libmumps-mpi" | "libmetis" | "libldl")
  | (typeof OPTIONAL_LIBRARIES)[number];

interface Inventory {
  /** What is installed, with its version where that is known. */
  readonly found: Partial<Record<Requirement, string>>;
  readonly missing: Partial<Record<Requirement, string>>;
  /** The OpenBLAS kernels that the processor can run, or none for another BLAS. */
  readonly kernels: readonly string[];
  readonly blas: string;
}

interface BlasTrial {
  readonly kernel: string;
  readonly correct: boolean;
  readonly gigaflops: number;
}

const DEBIAN_PETSC = "/usr/lib/petscdir";
const PROBE_SECONDS = 60;

/** The interpreter that runs the native peers, and what is installed for it. */
export class Python {
  private readonly interpreter: string;
  private readonly cacheFolder: string;
  private inventory: Inventory = { found: {}, missing: {}, kernels: [], blas: "" };
  private kernel: BlasTrial | undefined;

  private constructor(interpreter: string, cacheFolder: string) {
    this.interpreter = interpreter;
    this.cacheFolder = cacheFolder;
  }

  /** Never throws for want of Python: everything is then missing. */
  static async find(interpreter: string, cacheFolder: string): Promise<Python> {
    const python = new Python(interpreter, cacheFolder);
    try {
      python.inventory = await askOnce<Inventory>(python.launch("inventory", {}), PROBE_SECONDS);
    } catch (error) {
      const reason = `${interpreter} does not run (${messageOf(error)})`;
      python.inventory = { ...python.inventory, missing: { scipy: reason, petsc: reason } };
    }
    await python.chooseKernel();
    return python;
  }

  /** Why something that has these needs cannot run, if it cannot. */
  lacks(needs: readonly Requirement[]): string | undefined {
    const need = needs.find((name) => this.inventory.found[name] === undefined);
    return need && (this.inventory.missing[need] ?? `${need} is not installed`);
  }

  get description(): string | undefined {
    const { found, blas } = this.inventory;
    const kernel = this.kernel && `${this.kernel.kernel} kernel (${this.kernel.gigaflops.toFixed(0)} Gflop/s a core)`;
    return [...Object.values(found), blas, kernel].filter(Boolean).join(", ") || undefined;
  }

  /** The environment in which OpenBLAS takes its fastest correct kernel. Every contestant that calls it gets this. */
  get blasEnvironment(): NodeJS.ProcessEnv {
    // These two may be set to work round faults of OpenBLAS, at a cost in speed. `chooseKernel` tests for faults.
    const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
    return { ...inherited, OPENBLAS_CORETYPE: this.kernel?.kernel };
  }

  launch(script: string, task: object, { ranks = 1, threads = 1 }: { ranks?: number; threads?: number } = {}): Launch {
    const env = {
      PETSC_DIR: debianPetsc(),
      OMPI_MCA_ess_singleton_isolated: "1",
      OMPI_MCA_pml: "ob1",
      OMPI_MCA_btl: "self,vader",
      // Freed memory stays in the process, as WebAssembly's does, so that a warm solve takes no page faults.
      MALLOC_MMAP_MAX_: "0",
      MALLOC_TRIM_THRESHOLD_: `${2 ** 36}`,
      ...this.blasEnvironment,
      OPENBLAS_NUM_THREADS: `${threads}`,
      OMP_NUM_THREADS: `${threads}`,
    };
    const args = [appPath(`python/${script}.py`), JSON.stringify({ ...task, cache: this.cacheFolder })];
    if (ranks === 1) return { command: this.interpreter, args, env };
    const asRoot = process.getuid?.() === 0 && { OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1" };
    return { command: "mpiexec", args: ["-n", `${ranks}`, this.interpreter, ...args], env: { ...env, ...asRoot } };
  }

  /** OpenBLAS falls back on a slow kernel for a processor newer than itself, so each is tried, once for a machine. */
  private async chooseKernel(): Promise<void> {
    const { kernels, blas } = this.inventory;
    if (kernels.length === 0) return;
    const path = join(this.cacheFolder, `blas-${digest([cpus()[0]?.model ?? "", blas, ...kernels])}.json`);
    if (!existsSync(path)) {
      const trials: BlasTrial[] = [];
      for (const kernel of [...kernels, ...kernels]) {
        const launch = this.launch("blas", {});
        const trial = askOnce<BlasTrial>(
          { ...launch, env: { ...launch.env, OPENBLAS_CORETYPE: kernel } },
          PROBE_SECONDS,
        );
        trials.push(await trial.catch(() => ({ kernel, correct: false, gigaflops: 0 })));
      }
      writeAtomically(path, JSON.stringify(trials));
    }
    const trials: BlasTrial[] = JSON.parse(readFileSync(path, "utf8"));
    const sound = trials.filter(({ kernel }) => trials.every((other) => other.kernel !== kernel || other.correct));
    this.kernel = sortedBy(sound, ({ gigaflops }) => gigaflops).at(-1);
  }
}

/** Debian's petsc4py finds its library only through PETSC_DIR. */
function debianPetsc(): string | undefined {
  if (!existsSync(DEBIAN_PETSC)) return undefined;
  const inside = (folder: string): string[] => readdirSync(folder).map((name) => join(folder, name));
  return inside(DEBIAN_PETSC)
    .flatMap(inside)
    .findLast((folder) => folder.endsWith("-real"));
}
