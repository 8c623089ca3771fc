import { join } from "node:path";
import { MIB } from "../../input/size.ts";
import type { Case, Problem, ProgramTask } from "../../problem/problem.ts";
import { type RunRequest, WORK_FOLDER } from "../../sandbox/sandbox.ts";
import { cilkRunSettings } from "../../toolchain/cilk/run.ts";
import type { Environment, Flavour } from "../../toolchain/environment.ts";
import type { Program } from "../../toolchain/program.ts";
import { runLimitsOf } from "../outcome.ts";
import type { RunSettings } from "../solution.ts";

/** A submission that has been built, with all that running it depends on. */
export type Contestant = {
  problem: Problem;
  task: ProgramTask;
  program: Program;
  flavour: Flavour;
  environment: Environment;
};

export const PROGRAM_FOLDER = "/program";

/** AddressSanitizer pads every block and holds freed ones back. */
const debugMemoryMiB = (memoryMiB: number) => 3 * memoryMiB + 512;
const DEBUG_STACK_MIB = 256;

/** All of a run but its standard streams. `toolOutputPath` is where an instrumented build's CSV is put on the host. */
export function requestFor(
  { problem, task, program, flavour, environment }: Contestant,
  testCase: Case,
  settings: RunSettings,
  toolOutputPath: () => string,
): RunRequest & { captureBytes: number } {
  const { workers } = settings;
  const cilk = cilkRunSettings({ toolchain: environment.toolchain.name, flavour }, workers);
  const isDebug = flavour === "debug";
  const memoryMiB = settings.memoryMiB ?? (isDebug ? debugMemoryMiB(problem.limits.memoryMiB) : undefined);
  const limits = runLimitsOf(problem.limits, { ...settings, memoryMiB }, program.mayRunInParallel);
  const maxStackMiB = isDebug ? DEBUG_STACK_MIB : (cilk.maxStackMiB ?? limits.stackMiB);
  // The usual case starts in the read-only folder of the build, so that nothing is copied.
  const needsCopy = task.mayWriteFiles || testCase.files.size > 0;
  const folder = needsCopy ? WORK_FOLDER : PROGRAM_FOLDER;
  const caseFiles = [...testCase.files].map(([path, hostPath]) => ({ path, hostPath }));
  const { toolOutputFile } = cilk;
  return {
    command: [...program.command({ folder, memoryMiB: limits.memoryMiB }), ...testCase.args],
    env: {
      ...cilk.env,
      ...(toolOutputFile && { CILKSCALE_OUT: join(WORK_FOLDER, toolOutputFile) }),
      OMP_NUM_THREADS: String(workers),
      GOMAXPROCS: String(workers),
      ...program.env,
    },
    cwd: task.inputFile || task.outputFile ? WORK_FOLDER : folder,
    limits: {
      ...limits,
      // A tool's report is not the program's output.
      outputBytes: limits.outputBytes + (flavour === "plain" ? 0 : 16 * MIB),
      processes: limits.processes + cilk.extraProcesses,
      stackMiB: Math.min(limits.stackMiB, maxStackMiB),
    },
    cpus: settings.cpus,
    captureBytes: cilk.captureBytes,
    copyIn: needsCopy ? [{ path: ".", hostPath: program.folder }, ...caseFiles] : undefined,
    copyOut: toolOutputFile ? [{ path: toolOutputFile, hostPath: toolOutputPath() }] : undefined,
    mayWriteFiles: task.mayWriteFiles || Boolean(toolOutputFile || task.outputFile || program.needsScratch),
    fixedAddresses: cilk.fixedAddresses || isDebug,
  };
}
