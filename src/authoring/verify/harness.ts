import { buildSolution } from "../../judge/build.ts";
import { harnessFindings } from "../../judge/function/findings.ts";
import { submissionOf } from "../../judge/submission.ts";
import type { FunctionTask } from "../../problem/problem.ts";
import { solutionAt } from "../../problem/speedcode/sources.ts";
import { checkIdleSolution } from "./idle-solution.ts";
import { attempt, type Session, withQuote } from "./session.ts";

const STARTER = "solution.cpp";

/** False when the harness cannot be built, so that no solution can be judged. */
export async function checkHarness(task: FunctionTask, session: Session): Promise<boolean> {
  const { problem, environment, findings, progress } = session;
  progress("Building the harness");
  const found = await attempt(session, task.harness.name, () => harnessFindings(problem, environment));
  if (!found) return false;
  findings.all.push(...found);
  await attempt(session, task.harness.name, () => checkIdleSolution(session));

  if (task.starterPath !== null) {
    // It may be a stub that gives wrong answers, but a student should not start from a compile error.
    const starter = submissionOf(solutionAt(problem.files, STARTER));
    const built = await attempt(session, STARTER, () => buildSolution(problem, starter, environment));
    if (built && !built.solution)
      findings.error(STARTER, withQuote("does not compile. Correct it.", built.report.log));
  }
  return true;
}
