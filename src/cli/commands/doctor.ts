import type { Command } from "commander";
import { checkMachine } from "../../doctor/machine.ts";
import { renderChecks } from "../../doctor/render.ts";
import { EXIT_STATUS } from "../../result/verdict.ts";
import type { EnvironmentOptions } from "../../toolchain/environment.ts";
import { addEnvironmentOptions, jsonOption } from "../options.ts";
import { examples, printOutcome } from "../output.ts";
import { showProgress } from "../progress.ts";

export function addCommand(program: Command): void {
  addEnvironmentOptions(program.command("doctor"))
    .description("check that this machine can grade and time, and say how to mend what it cannot")
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples("forkjudge doctor", "forkjudge doctor --image forkjudge-opencilk --toolchain opencilk"),
    )
    .action(async (options: EnvironmentOptions & { json?: boolean }) => {
      const progress = showProgress();
      const checks = await checkMachine(options, progress.report).finally(progress[Symbol.dispose]);
      const ok = checks.every((check) => check.status !== "fault");
      printOutcome(options, { ok, checks }, () => renderChecks(checks));
      process.exitCode = ok ? EXIT_STATUS.fine : EXIT_STATUS.rejected;
    });
}
