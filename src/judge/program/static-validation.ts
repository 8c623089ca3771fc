import { SetupError } from "../../input/setup-error.ts";
import { buildPackageProgram } from "../../toolchain/package-program.ts";
import { FEEDBACK_FOLDER, startValidator } from "../../validate/program.ts";
import { KATTIS } from "../../validate/program-convention.ts";
import type { CaseRun } from "../solution.ts";
import { caseRunOf, NO_USAGE } from "./case-run.ts";
import type { Contestant } from "./request.ts";

/** Judges the submission's files, without running them. */
export async function validateStatically(
  { problem, task, program, environment }: Contestant,
  name: string,
  args: readonly string[],
): Promise<CaseRun> {
  if (!task.staticValidator) {
    throw new SetupError(
      `${name} needs a static validator, and the problem has none. Add static_validator/.`,
    );
  }
  await using validator = await startValidator(
    await buildPackageProgram(task.staticValidator, environment),
    environment,
    {
      limits: problem.limits.validation,
      submissionFolder: program.folder,
    },
  );
  const { outcome, feedback } = await validator.run({
    args: [program.language, program.entryPoint, FEEDBACK_FOLDER, ...args],
  });
  const check = KATTIS.checkOf(outcome, feedback);
  const explanation =
    check.verdict === "WA"
      ? "The problem's static validator did not accept the source code."
      : check.explanation;
  return caseRunOf(
    { name, isSample: false, hint: null, shownInput: null },
    { ...check, explanation },
    NO_USAGE,
  );
}
