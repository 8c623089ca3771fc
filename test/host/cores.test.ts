import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { physicalCores } from "../../src/host/cores.ts";
import { describeMachine } from "../../src/host/machine.ts";
import { folderWith } from "../support/folders.ts";
import { HYBRID, PLAIN, quota, SMT, savedMachine } from "../support/machines.ts";

const FIRST_VERSION_QUOTA = {
  "proc/self/cgroup": "5:cpuset:/docker/a\n4:cpu,cpuacct:/docker/a\n0::/\n",
  "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000\n",
  "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
};
const TWO_SOCKETS = { cores: ["0,6", "1,7", "2,8", "3,9", "4,10", "5,11"], sockets: 2 };

test.each([
  ["no hyperthreads: CPU 0 comes last", { cores: PLAIN }, [1, 2, 3, 0]],
  ["hyperthreads numbered apart", { cores: SMT }, [1, 2, 3, 0]],
  ["hyperthreads numbered together", { cores: ["0-1", "2-3", "4-5"] }, [2, 4, 0]],
  ["two sockets: one is filled first", TWO_SOCKETS, [1, 2, 0, 3, 4, 5]],
  [
    "two sockets and a mask: the one with more of our cores first",
    { ...TWO_SOCKETS, mask: "2-4" },
    [3, 4, 2],
  ],
  ["a mask of both threads of one core", { cores: SMT, mask: "2,6" }, [2]],
  ["a mask of second threads", { cores: SMT, mask: "1,5-7" }, [1, 6, 7]],
  ["efficiency cores come last", HYBRID, [2, 0, 4, 5]],
  ["a quota on a parent group", { cores: PLAIN, files: quota("250000 100000") }, [1, 2]],
  ["a quota below one CPU", { cores: PLAIN, files: quota("50000 100000") }, [1]],
  ["no quota", { cores: PLAIN, files: quota("max 100000") }, [1, 2, 3, 0]],
  [
    "a container's quota in the first version of cgroups",
    { cores: PLAIN, files: FIRST_VERSION_QUOTA },
    [1, 2, 3],
  ],
])("%s", (_, machine, expected) => {
  expect(physicalCores(savedMachine(machine))).toEqual(expected);
});

test("without /proc and /sys every CPU counts as a core", () => {
  expect(physicalCores(folderWith())).toHaveLength(availableParallelism());
});

test.each([
  ["model\t\t: 85\nmodel name\t: Intel(R) Xeon(R)  Gold 6248 CPU\n", "Intel Xeon Gold 6248 CPU, 4 cores"],
  ["CPU implementer\t: 0x41\nCPU part\t: 0xd0c\n", "Arm 0x41 0xd0c, 4 cores"],
])("a machine's class names its CPU and cores, unless one is given", (cpuinfo, expected) => {
  const root = savedMachine({ cores: SMT, files: { "proc/cpuinfo": cpuinfo } });
  expect(describeMachine("container", undefined, root)).toMatchObject({ class: expected, cores: 4 });
  expect(describeMachine("container", "lab", root).class).toBe("lab");
});
