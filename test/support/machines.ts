// Saved /proc and /sys trees, laid out as Linux does.
import { type Files, folderWith } from "./folders.ts";

export const CPU_FOLDER = "sys/devices/system/cpu";

/** `cores` has each physical core's logical CPUs as the kernel lists them. They are split evenly over the sockets. */
export function savedMachine(options: { cores: string[]; sockets?: number; mask?: string; files?: Files }) {
  const { cores, sockets = 1, mask = "0-255", files } = options;
  const topology: Files = {};
  let cpuCount = 0;
  for (const [index, siblings] of cores.entries()) {
    for (const cpu of siblings.split(/[,-]/)) {
      const socket = Math.floor((index * sockets) / cores.length);
      topology[`${CPU_FOLDER}/cpu${cpu}/topology/thread_siblings_list`] = `${siblings}\n`;
      topology[`${CPU_FOLDER}/cpu${cpu}/topology/physical_package_id`] = `${socket}\n`;
      cpuCount += 1;
    }
  }
  return folderWith({
    ...topology,
    [`${CPU_FOLDER}/online`]: `0-${cpuCount - 1}\n`,
    "proc/self/status": `Name:\tnode\nCpus_allowed:\tff\nCpus_allowed_list:\t${mask}\nMems_allowed_list:\t0\n`,
    ...files,
  });
}

export const PLAIN = ["0", "1", "2", "3"];
export const SMT = ["0,4", "1,5", "2,6", "3,7"];
export const HYBRID = { cores: ["0-1", "2-3", "4", "5"], files: { "sys/devices/cpu_atom/cpus": "4-5\n" } };

export const quota = (cpuMax: string) => ({
  "proc/self/cgroup": "0::/pods/runner\n",
  "sys/fs/cgroup/pods/cpu.max": `${cpuMax}\n`,
  "sys/fs/cgroup/pods/runner/cpu.max": "max 100000\n",
});
