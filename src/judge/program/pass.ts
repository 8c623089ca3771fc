// One run of a submission, and what the problem's validators make of it.
import { MIB } from "../../input/size.ts";
import type { Case } from "../../problem/problem.ts";
import type { RunOutcome, RunRequest, Sandbox } from "../../sandbox/sandbox.ts";
import type { Feedback } from "../../validate/program.ts";
import { failureOf, type RunContext } from "../outcome.ts";
import type { Ending } from "./case-run.ts";
import type { Checker } from "./checker.ts";

export type Pass = {
  testCase: Case;
  /** The case's input, or what the validator made for this pass. */
  inputPath: string;
  /** Null when the output stays in memory, or goes to the validator as it is made. */
  outputPath: string | null;
  feedback: Feedback;
  request: RunRequest;
  context: RunContext;
};

export type PassOutcome = { ending: Ending; outcome: RunOutcome; wasValidated: boolean };

/** Up to this limit on output, which is the format's default, output is compared in memory and no file is made. */
export const MAX_OUTPUT_IN_MEMORY_BYTES = 8 * MIB;

export async function runPass(
  { testCase, inputPath, feedback, request, context, outputPath }: Pass,
  { sandbox, checker }: { sandbox: Sandbox; checker: Checker },
): Promise<PassOutcome> {
  const streams = outputPath ? { stdoutFile: outputPath } : { captureBytes: request.limits.outputBytes };
  const outcome = await sandbox.run({ ...request, stdinFile: inputPath, ...streams });
  const failure = failureOf(outcome, context);
  if (failure)
    return { ending: { ...failure, feedback: withoutScores(feedback) }, outcome, wasValidated: false };
  const ending = await checker.check(testCase, {
    inputPath,
    output: outputPath ?? outcome.stdout,
    feedback,
  });
  return { ending, outcome, wasValidated: true };
}

/** A run that failed earns nothing, whatever the validator wrote before. */
export const withoutScores = (feedback: Feedback): Feedback =>
  new Map([...feedback].filter(([name]) => name !== "score.txt" && name !== "score_multiplier.txt"));
