// What the machine, and the container around this process, allow. Linux says so in files; browsers say nothing.

/** The text of a file, or "" if it cannot be read. */
export type ReadFile = (path: string) => string;

function readFile(path: string): string {
  try {
    return globalThis.process.getBuiltinModule("node:fs").readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

const CGROUPS = "/sys/fs/cgroup";

/** The number that follows `label` at the start of a line. NaN if there is none, as for "max" or "unlimited". */
const numberAfter = (text: string, label = ""): number =>
  Number(text.match(new RegExp(`^${label}\\s*(\\d+)`, "m"))?.[1]);

const least = (limits: number[]): number => Math.min(...limits.filter((limit) => !Number.isNaN(limit)));

/**
 * The folders of this process's control group and of all groups above it, since the limit of each holds. In a
 * container only the last of them may exist. `controller` names the hierarchy in version 1 of cgroups.
 */
function cgroupFolders(controller: string, read: ReadFile): string[] {
  const groups = read("/proc/self/cgroup")
    .split("\n")
    .map((line) => line.match(/^\d+:([^:]*):(.*)$/) ?? []);
  const [, controllers, path] =
    groups.find(([, names]) => names?.split(",").includes(controller)) ??
    groups.find(([, names]) => names === "") ??
    [];
  if (path === undefined) return [];
  const parts = [controllers === "" ? CGROUPS : `${CGROUPS}/${controller}`, ...path.split("/").filter(Boolean)];
  return parts.map((_, depth) => parts.slice(0, depth + 1).join("/"));
}

/** What is left under one group's limit. The system drops cached files before it kills a process. */
function roomInGroup(folder: string, read: ReadFile): number {
  const second = numberAfter(read(`${folder}/memory.max`));
  const [limit, usage, prefix] = Number.isNaN(second)
    ? [numberAfter(read(`${folder}/memory.limit_in_bytes`)), "memory.usage_in_bytes", "total_"]
    : [second, "memory.current", ""];
  if (!(limit < Number.MAX_SAFE_INTEGER)) return Infinity;
  const statistics = read(`${folder}/memory.stat`);
  const [active, inactive] = ["active", "inactive"].map(
    (list) => numberAfter(statistics, `${prefix}${list}_file`) || 0,
  );
  return limit - (numberAfter(read(`${folder}/${usage}`)) || 0) + active + inactive;
}

/** The bytes that this process can still touch without swapping or being killed. Infinity where that is unknown. */
export function freeHostMemory(read: ReadFile = readFile): number {
  const free = 1024 * numberAfter(read("/proc/meminfo"), "MemAvailable:");
  const groups = cgroupFolders("memory", read).map((folder) => roomInGroup(folder, read));
  return Math.max(least([free, ...groups]), 0);
}

/** How many cores' worth of time the control groups allow. */
export function cpuQuota(read: ReadFile = readFile): number {
  const quotas = cgroupFolders("cpu", read).map((folder) => {
    const both =
      read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = both.trim().split(/\s+/).map(Number);
    return quota > 0 ? quota / period : Infinity;
  });
  return least(quotas);
}

/** The bytes of address space that `ulimit -v` allows in all, and those of them that are not yet taken. */
export function addressSpace(read: ReadFile = readFile): { limit: number; free: number } {
  const limit = least([numberAfter(read("/proc/self/limits"), "Max address space")]);
  const taken = limit === Infinity ? 0 : 1024 * numberAfter(read("/proc/self/status"), "VmSize:") || 0;
  return { limit, free: limit - taken };
}
