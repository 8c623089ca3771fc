import type { ProgramTask } from "../../problem/problem.ts";
import type { Environment } from "../../toolchain/environment.ts";
import { buildPackageProgram } from "../../toolchain/package-program.ts";
import type { Program } from "../../toolchain/program.ts";

/** The problem's own programs that take part in running a case. */
export type PackagePrograms = {
  outputValidators: readonly Program[];
  /** Built only when pictures are wanted. */
  visualizer(): Promise<Program | null>;
};

export async function buildPackagePrograms(
  task: ProgramTask,
  environment: Environment,
): Promise<PackagePrograms> {
  return {
    outputValidators: await Promise.all(
      task.outputValidators.map((source) => buildPackageProgram(source, environment)),
    ),
    visualizer: async () => task.outputVisualizer && buildPackageProgram(task.outputVisualizer, environment),
  };
}
