// What plain C and C++ need, in the shape that the Cilk lowering will fill in.
import type { SourceFile } from "../problem/problem.ts";

export type CilkRuntime = { files: readonly SourceFile[]; args: string[]; output: string };
export const MAX_TOOL_OUTPUT_BYTES = 2 ** 20;

export const prepareCilk = (sources: readonly SourceFile[], _options: object) => ({
  sources,
  support: [],
  compileFlags: [],
  linkFlags: [],
  runtime: null,
  usesCilk: false,
  serialized: [],
  canFallBack: false,
});

export const cilkRunSettings = (_target: object, workers: number) => ({
  env: { CILK_NWORKERS: String(workers) },
  fixedAddresses: false,
  extraProcesses: 0,
  maxStackMiB: null,
  captureBytes: 2 ** 16,
  toolOutputFile: null as string | null,
});
