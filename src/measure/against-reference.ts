import { basename, extname } from "node:path";
import type { Progress } from "../host/progress.ts";
import { SetupError } from "../input/setup-error.ts";
import { buildSolution } from "../judge/build.ts";
import type { Solution } from "../judge/solution.ts";
import { submissionOf } from "../judge/submission.ts";
import type { PackageProgram, Problem } from "../problem/problem.ts";
import type { Environment } from "../toolchain/environment.ts";
import { type BenchmarkOutcome, runBenchmark } from "./benchmark.ts";

/** Builds the problem's reference and challenge codes, and times the solution against them. */
export async function timeAgainstReference(
  problem: Problem,
  solution: Solution,
  environment: Environment,
  settings: { workers: readonly number[]; timeLimitMs: number; progress?: Progress | undefined },
): Promise<BenchmarkOutcome> {
  const { cases, reference: referenceProgram, tiers: tierPrograms } = problem.benchmark;
  if (!referenceProgram || cases.length === 0) {
    throw new SetupError(
      "The problem has no reference to time against. Name one as benchmark.reference in grading.yaml.",
    );
  }
  settings.progress?.("Building the reference");
  // Their compiler messages are dropped here, since they would quote code that may be hidden.
  const build = async (program: PackageProgram) =>
    (await buildSolution(problem, submissionOf(program), environment)).solution;
  const [reference, ...builtTiers] = await Promise.all([referenceProgram, ...tierPrograms].map(build));
  if (!reference) throw new SetupError(doesNotCompile("The reference"));

  const named = tierPrograms.map(({ name }, index) => ({
    name: basename(name, extname(name)),
    built: builtTiers[index],
  }));
  const tiers = named.flatMap(({ name, built }) => (built ? [{ name, solution: built }] : []));
  const outcome = await runBenchmark({ ...settings, cases, solution, reference, tiers });
  if (outcome.kind === "rejected") return outcome;
  const unbuilt = named
    .filter(({ built }) => !built)
    .map(({ name }) => doesNotCompile(`Challenge code ${name}`));
  return { ...outcome, tierFaults: [...unbuilt, ...outcome.tierFaults] };
}

const doesNotCompile = (program: string) =>
  `${program} does not compile. The problem's maintainer can see why with \`forkjudge verify\`.`;
