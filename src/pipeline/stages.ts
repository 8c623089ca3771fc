// What follows the verdict. Each stage fails alone: it costs its own panel, with the reason, and never the verdict.
// Their modules load on demand, since a plain judging needs none of them.
import type { Progress } from "../host/progress.ts";
import { messageOf } from "../input/setup-error.ts";
import type { Solution } from "../judge/solution.ts";
import type { Submission } from "../judge/submission.ts";
import type { WorkerPlan } from "../measure/workers.ts";
import type { Problem } from "../problem/problem.ts";
import type { CaseResult } from "../result/cases.ts";
import type { Result } from "../result/result.ts";
import type { Environment } from "../toolchain/environment.ts";

export type Subject = {
  problem: Problem;
  submission: Submission;
  environment: Environment;
  solution: Solution;
  timeLimitMs: number;
  plan: WorkerPlan;
  isTimed: boolean;
  progress: Progress | undefined;
};

export async function withRaces(result: Result, subject: Subject): Promise<Result> {
  if (!wantsRaces(result, subject)) return result;
  const { problem, submission, environment, timeLimitMs, progress } = subject;
  try {
    const { findRaces } = await import("../measure/races.ts");
    const races = await findRaces(problem, submission, environment, {
      timeLimitMs,
      judged: result.cases,
      progress,
    });
    const isRejected =
      result.verdict === "AC" && races.status === "found" && problem.races.policy === "reject";
    return { ...result, races, verdict: isRejected ? "RACE" : result.verdict };
  } catch (error) {
    return { ...result, races: { status: "inconclusive", races: [], cases: [], note: messageOf(error) } };
  }
}

function wantsRaces({ verdict }: Result, subject: Subject): boolean {
  const { problem, solution, isTimed } = subject;
  if (problem.races.policy === "off" || !hasParallelAnalyses(subject)) return false;
  // A race is often why a parallel solution is wrong, or crashes.
  if (verdict === "WA" || verdict === "RTE") return solution.mayRunInParallel;
  // Macros can hide a spawn from our glance at the source, so the glance is trusted only when nothing is at stake.
  return verdict === "AC" && (solution.mayRunInParallel || isTimed || problem.races.policy === "reject");
}

export async function withTimes(result: Result, subject: Subject): Promise<Result> {
  const { problem, solution, environment, timeLimitMs, plan, progress } = subject;
  if (result.verdict !== "AC" || (problem.task.kind === "program" && problem.task.submitAnswer))
    return result;
  const accepted = new Set(result.cases.filter(({ verdict }) => verdict === "AC").map(({ name }) => name));
  const unsolved = problem.benchmark.cases.find(({ name }) => !accepted.has(name));
  if (unsolved)
    return skip(result, "benchmark", `It is timed on ${unsolved.name}, which it does not pass yet.`);
  try {
    const { timeAgainstReference } = await import("../measure/against-reference.ts");
    const settings = { workers: plan.counts, timeLimitMs, progress };
    const outcome = await timeAgainstReference(problem, solution, environment, settings);
    if (outcome.kind === "rejected") return withFailedTiming(result, outcome.run.result);
    const { benchmark, tierFaults } = outcome;
    if (plan.isCutShort) benchmark.warnings.push("fewer-cores");
    return tierFaults.length > 0
      ? skip({ ...result, benchmark }, "tiers", tierFaults.join(" "))
      : { ...result, benchmark };
  } catch (error) {
    return skip(result, "benchmark", messageOf(error));
  }
}

/** A solution that is right only some of the time is wrong. */
function withFailedTiming(result: Result, failed: CaseResult): Result {
  if (failed.verdict === "JE")
    return skip(result, "benchmark", failed.explanation ?? "A timed run could not be checked.");
  const context =
    "This case passed once and then failed while it was being timed: look for a race, or a dependence on the worker count.";
  const explanation = [failed.explanation, context].filter(Boolean).join(" ");
  const cases = result.cases.map((each) => (each.name === failed.name ? { ...failed, explanation } : each));
  return { ...result, verdict: failed.verdict, cases };
}

export async function withWorkSpan(result: Result, subject: Subject): Promise<Result> {
  if (!result.benchmark || !hasParallelAnalyses(subject)) return result;
  const { problem, submission, environment, timeLimitMs, plan, progress } = subject;
  try {
    const { measureWorkSpan } = await import("../measure/work-span.ts");
    const settings = { timeLimitMs, workers: plan.counts, progress };
    return { ...result, workSpan: await measureWorkSpan(problem, submission, environment, settings) };
  } catch (error) {
    return skip(result, "work-span", messageOf(error));
  }
}

function hasParallelAnalyses({ problem, solution }: Subject): boolean {
  const isSerialProblem = problem.benchmark.workers?.every((count) => count === 1) ?? false;
  return !isSerialProblem && ["c", "cpp"].includes(solution.language);
}

const skip = (result: Result, stage: Result["skipped"][number]["stage"], reason: string): Result => ({
  ...result,
  skipped: [...result.skipped, { stage, reason }],
});
