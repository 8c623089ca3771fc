// A problem that changes in the middle of a course.
import { ADA, program, solution } from "./course.ts";
import { openPull } from "./events.ts";
import { github, UNTIMED } from "./hosting.ts";
import type { Edits } from "./repository.ts";
import type { Hosted, User } from "./rest.ts";
import { runStep } from "./runner.ts";

/** Right until the answer no longer fits in 32 bits. */
export const NARROW = program('printf("%u\\n", (unsigned)(2 * n));');

export const HARDER_CASE = {
  "problems/twice/data/secret/17.in": "3000000000\n",
  "problems/twice/data/secret/17.ans": "6000000000\n",
};

/** What `doubling` lacks to pass `verify`. */
export const atVersion = (version: string) =>
  ({
    "problems/twice/problem.yaml": `problem_format_version: 2025-09\nname: Twice\nuuid: 6f1c1d6e-3c0b-4f5e-9d55-0b6f3a1e2c47\nversion: ${version}\nlimits: { time_limit: 5 }\n`,
    "problems/twice/input_validators/format.ctd": "INT(0, 10^12) NEWLINE EOF\n",
  }) satisfies Edits;

/** Opens a pull request with a solution and has it graded. Gives its number. */
export async function submit(
  course: Hosted,
  source: string,
  user: User = ADA,
  inputs: Record<string, string> = {},
): Promise<number> {
  const event = openPull(course, user, solution(user, source), { at: "2026-03-01T12:00:00Z" });
  const { exitCode, log } = await runStep(github, event, { inputs: { ...UNTIMED.inputs, ...inputs } });
  if (exitCode !== 0 && exitCode !== 1) throw new Error(`It was not graded: ${log}`);
  return event.pull.number;
}
