import type { Machine } from "../result/result.ts";
import { physicalCores } from "./cores.ts";
import { readKernelFile } from "./kernel-file.ts";

/** `runnerClass` replaces the default class, for machines that their owner knows to be alike. */
export function describeMachine(sandboxName: string, runnerClass?: string, root = "/"): Machine {
  const cpu = cpuModel(readKernelFile(root, "proc/cpuinfo") ?? "");
  const cores = physicalCores(root).length;
  const defaultClass = `${cpu}, ${cores} ${cores === 1 ? "core" : "cores"}`;
  return { class: runnerClass || defaultClass, cpu, cores, sandbox: sandboxName };
}

function cpuModel(cpuinfo: string): string {
  const field = (name: string) => cpuinfo.match(new RegExp(`^${name}[ \\t]*:(.*)$`, "m"))?.[1]?.trim();
  // Arm kernels give no name, only the numbers of the maker and the design.
  const armModel = field("CPU part") && `Arm ${field("CPU implementer")} ${field("CPU part")}`;
  return (field("model name") || armModel || process.arch).replace(/\((R|TM)\)/gi, "").replace(/\s+/g, " ");
}
