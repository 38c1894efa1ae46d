import { expect, test } from "vitest";
import { addressSpace, cpuQuota, freeHostMemory } from "../src/runtime/host";

const MEMINFO = { "/proc/meminfo": "MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable:    8000 kB\n" };
const host = (files) => (path) => files[path] ?? "";

test("a host that says nothing sets no limit", () => {
  const read = host({});
  expect([freeHostMemory(read), cpuQuota(read), addressSpace(read).free]).toEqual([Infinity, Infinity, Infinity]);
});

test("in version 2 of cgroups the tightest group above the process holds, and cached files count as free", () => {
  const read = host({
    ...MEMINFO,
    "/proc/self/cgroup": "0::/job/step\n",
    "/sys/fs/cgroup/job/step/memory.max": "max\n",
    "/sys/fs/cgroup/job/step/cpu.max": "max 100000\n",
    "/sys/fs/cgroup/job/memory.max": "5000\n",
    "/sys/fs/cgroup/job/memory.current": "4000\n",
    "/sys/fs/cgroup/job/memory.stat": "anon 3000\ninactive_file 700\nactive_file 200\n",
    "/sys/fs/cgroup/job/cpu.max": "250000 100000\n",
  });
  expect([freeHostMemory(read), cpuQuota(read)]).toEqual([1900, 2.5]);
});

test("in version 1 a container sees its own group at the root", () => {
  const files = {
    ...MEMINFO,
    "/proc/self/cgroup": "4:memory:/docker/a1\n3:cpu,cpuacct:/docker/a1\n0::/\n",
    "/sys/fs/cgroup/memory/memory.limit_in_bytes": "6000\n",
    "/sys/fs/cgroup/memory/memory.usage_in_bytes": "1000\n",
    "/sys/fs/cgroup/memory/memory.stat": "inactive_file 1\ntotal_inactive_file 500\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "50000\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
  };
  expect([freeHostMemory(host(files)), cpuQuota(host(files))]).toEqual([5500, 0.5]);
  const unlimited = host({
    ...files,
    "/sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
    "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n",
  });
  expect([freeHostMemory(unlimited), cpuQuota(unlimited)]).toEqual([8000 * 1024, Infinity]);
});

test("reads the limit on the address space, and what is left of it", () => {
  const limits = (soft) => `Max stack size 8388608 unlimited bytes\nMax address space   ${soft}   unlimited   bytes\n`;
  const read = (soft) => host({ "/proc/self/limits": limits(soft), "/proc/self/status": "VmSize:\t  2 kB\n" });
  expect(addressSpace(read(10_000))).toEqual({ limit: 10_000, free: 7952 });
  expect(addressSpace(read("unlimited"))).toEqual({ limit: Infinity, free: Infinity });
});
