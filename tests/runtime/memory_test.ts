// The memory that a job or a container leaves. The files follow Linux's documentation of cgroups.
import assert from "node:assert/strict";
import { freeInGroups } from "../../lib/runtime/memory.ts";
import { run } from "../support/command.ts";

const freeWith = (files) => freeInGroups((path) => files[path] ?? "");

Deno.test("the tightest group above the process counts, and its cached files are free", () => {
  const job = "/sys/fs/cgroup/slurm/job_7";
  const files = {
    "/proc/self/cgroup": "0::/slurm/job_7/step_0/task_0\n",
    "/sys/fs/cgroup/slurm/memory.max": "9000\n",
    [`${job}/memory.max`]: "1000\n",
    [`${job}/memory.current`]: "900\n",
    [`${job}/memory.stat`]:
      "anon 200\nfile 700\ninactive_file 400\nactive_file 200\nslab_reclaimable 50\nshmem 50\n",
    [`${job}/step_0/task_0/memory.max`]: "max\n",
  };
  assert.equal(freeWith(files), 750);
});

Deno.test("a container of version 1 has its limit at the root, and no limit is infinite", () => {
  const root = "/sys/fs/cgroup/memory";
  const files = {
    "/proc/self/cgroup": "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n0::/\n",
    [`${root}/memory.limit_in_bytes`]: "1000\n",
    [`${root}/memory.usage_in_bytes`]: "500\n",
    [`${root}/memory.stat`]: "inactive_file 1\ntotal_inactive_file 100\n",
  };
  assert.equal(freeWith(files), 600);
  const unlimited = { [`${root}/memory.limit_in_bytes`]: "9223372036854771712\n" };
  assert.deepEqual([freeWith({ ...files, ...unlimited }), freeWith({})], [Infinity, Infinity]);
});

Deno.test("a size that is over a Slurm job's memory is refused, and the limit is blamed", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  const line = "simulate --antennas 1024 --users 64 --frame-length 8192 --frames 2 --snr-db 0";
  const jobs = [{ SLURM_MEM_PER_NODE: "300" }, {
    SLURM_MEM_PER_CPU: "150",
    SLURM_CPUS_ON_NODE: "2",
  }];
  for (const env of jobs) {
    const { code, stderr } = await run(line, undefined, env);
    assert.equal(code, 2);
    assert.match(stderr, /only [12]?\d?\d MB is free under the limit of this job or container/);
  }
});
