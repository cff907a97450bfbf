// How much memory is free: on the machine, and within the limit of a job or a container.
import { sum } from "../numeric/lists.ts";
import { builtin } from "./builtin.ts";
import { isGranted } from "./host.ts";

/** Where a version of Linux's control groups keeps the memory of a group. */
interface GroupFiles {
  /** Finds this process's group in /proc/self/cgroup. */
  readonly membership: RegExp;
  readonly root: string;
  readonly limit: string;
  readonly usage: string;
  /** Finds the cached files in memory.stat. They count as used, but Linux can take them back. */
  readonly caches: RegExp;
}

const GROUP_VERSIONS: readonly GroupFiles[] = [
  {
    membership: /^\d+:(?:\w+,)*memory(?:,\w+)*:(.*)$/m,
    root: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    caches: /^total_(?:in)?active_file (\d+)$/gm,
  },
  {
    membership: /^0::(.*)$/m,
    root: "/sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    caches: /^(?:active_file|inactive_file|slab_reclaimable) (\d+)$/gm,
  },
];

/** The machine's free memory, or Infinity where that is unknown or may not be asked. */
export function freeOnMachine(): number {
  const os = builtin("os");
  if (!os || !mayAskForMemory()) return Infinity;
  // Only Linux counts as free the memory that it can take back from its caches.
  return (os.platform() === "linux" ? os.freemem() : os.totalmem()) || Infinity;
}

/** The memory left under the limit of this job or container, or Infinity where it has none. */
export function freeInJob(): number {
  const process = builtin("process");
  if (process?.platform !== "linux" || !mayAskForMemory()) return Infinity;
  // The host knows the limit of the process's own group, even where it may not read the files.
  const limit = Math.min(process.constrainedMemory() || Infinity, slurmLimit());
  return Math.max(0, Math.min(limit - process.memoryUsage.rss(), freeInGroups(readSystemFile)));
}

/** Slurm puts its limit on a group above that of the process, so each of those counts too. */
export function freeInGroups(read: (path: string) => string): number {
  const memberships = read("/proc/self/cgroup");
  let free = Infinity;
  for (const files of GROUP_VERSIONS) {
    const names = files.membership.exec(memberships)?.[1].split("/").filter(Boolean);
    if (names === undefined) continue;
    for (let depth = 0; depth <= names.length; depth++) {
      const folder = [files.root, ...names.slice(0, depth)].join("/");
      // A group with no limit has the word "max", or no such file.
      const limit = Number(read(`${folder}/${files.limit}`));
      if (!(limit > 0 && limit < Number.MAX_SAFE_INTEGER)) continue;
      const caches = [...read(`${folder}/memory.stat`).matchAll(files.caches)];
      const cached = sum(caches.map(([, bytes]) => Number(bytes)));
      free = Math.min(free, limit - Number(read(`${folder}/${files.usage}`)) + cached);
    }
  }
  return free;
}

/** Without control groups, Slurm measures a job now and then, and ends one that is over this. */
function slurmLimit(): number {
  const mebibytes = readVariable("SLURM_MEM_PER_NODE") ||
    readVariable("SLURM_MEM_PER_CPU") * readVariable("SLURM_CPUS_ON_NODE");
  return mebibytes > 0 ? mebibytes * 2 ** 20 : Infinity;
}

function mayAskForMemory(): boolean {
  return isGranted({ name: "sys", kind: "systemMemoryInfo" });
}

function readVariable(variable: string): number {
  return isGranted({ name: "env", variable }) ? Number(builtin("process")!.env[variable]) : NaN;
}

/** Nothing, if it is absent or may not be read. Deno reads these only with all permissions. */
function readSystemFile(path: string): string {
  try {
    return isGranted({ name: "read" }) ? builtin("fs")!.readFileSync(path, "utf8") : "";
  } catch {
    return "";
  }
}
