import { availableParallelism, loadavg } from "node:os";
import { physicalCores } from "../../host/cores.ts";
import { disposals } from "../../host/disposals.ts";
import { acquireHostLock } from "../../host/lock.ts";
import { buildSolution } from "../../judge/build.ts";
import { submissionOf } from "../../judge/submission.ts";
import { type Series, timeInRounds } from "../../measure/rounds.ts";
import { median, speedupOf } from "../../measure/statistics.ts";
import { TOO_SHORT_MS } from "../../measure/stopping.ts";
import { planWorkers } from "../../measure/workers.ts";
import type { PackageProgram } from "../../problem/problem.ts";
import { formatInterval, formatMs, plural } from "../../report/format.ts";
import type { Speedup } from "../../result/benchmark.ts";
import { checkHarnessShare } from "./harness-share.ts";
import { attempt, fileOf, type Session, withQuote } from "./session.ts";

export type Timed = {
  name: string;
  workers: number;
  /** Over the reference. */
  speedup: Speedup;
};

type Rung = { program: PackageProgram; isParallel: boolean; samplesMs: number[][] };
type Settings = { timeLimitMs: number; serial: boolean };

/** Two builds of one source can differ by this much, through the layout of their code alone. */
const CLEARLY_SLOWER = 0.9;
/** The limit was met once already, and one slow run in dozens should not fail a solution. */
const TIME_LIMIT_MARGIN = 2;

/** Times `ladder`, the reference and then the challenge codes, as a benchmark would. */
export async function checkSpeed(
  ladder: readonly PackageProgram[],
  session: Session,
  settings: Settings,
): Promise<Timed[]> {
  const { problem } = session;
  const planned = planWorkers(physicalCores().length, { problems: problem.benchmark.workers }).counts;
  const cpus = physicalCores().slice(0, settings.serial ? 1 : Math.max(...planned));
  const rungs =
    (await attempt(session, ladder[0]?.name ?? ".", () => timeLadder(ladder, cpus, settings, session))) ?? [];
  const [reference] = rungs;
  if (!reference) return [];

  checkLength(reference, session);
  rungs.forEach((rung, at) => {
    const previous = rungs[at - 1];
    if (previous) checkStep(previous, rung, cpus.length, session);
  });
  const { program: fastest } = rungs.at(-1) ?? reference;
  if (problem.task.kind === "function") {
    const timeLimitMs = TIME_LIMIT_MARGIN * settings.timeLimitMs;
    await attempt(session, fastest.name, () => checkHarnessShare(fastest, { cpus, timeLimitMs }, session));
  }
  return rungs.map((rung) => ({
    name: rung.program.name,
    workers: cpus.length,
    speedup: speedupOver(reference, rung),
  }));
}

async function timeLadder(
  ladder: readonly PackageProgram[],
  cpus: readonly number[],
  settings: Settings,
  session: Session,
): Promise<Rung[]> {
  const { problem, environment, findings, progress } = session;
  await using runners = disposals();
  const lineUp: (Series & Omit<Rung, "samplesMs">)[] = [];
  for (const program of ladder) {
    const { solution, report } = await buildSolution(problem, submissionOf(program), environment);
    if (!solution) {
      findings.error(program.name, withQuote("does not compile. Correct it.", report.log));
      continue;
    }
    lineUp.push({
      program,
      isParallel: solution.mayRunInParallel,
      runner: runners.add(await solution.start()),
      cpus,
      timeLimitMs: TIME_LIMIT_MARGIN * settings.timeLimitMs,
      rounds: Number.POSITIVE_INFINITY,
      isOptional: lineUp.length > 0,
    });
  }
  const [first, ...rest] = lineUp;
  if (!first) return [];
  await using _lock = await acquireHostLock(progress);
  const timingOf = await timeInRounds([first, ...rest], problem.benchmark.cases, progress);
  for (const series of lineUp) {
    const failed = timingOf(series).failure?.result;
    if (failed)
      findings.error(
        series.program.name,
        `gets ${failed.verdict} on ${failed.name} while being timed. Look for a race, or a dependence on the worker count.`,
      );
  }
  const finished = timingOf(first).failure ? [] : lineUp.filter((series) => !timingOf(series).failure);
  return finished.map((series) => ({ ...series, samplesMs: timingOf(series).samplesMs }));
}

function checkLength({ program, samplesMs }: Rung, { problem, findings }: Session): void {
  problem.benchmark.cases.forEach(({ name, inputPath }, at) => {
    const medianMs = median(samplesMs[at] ?? []);
    if (medianMs >= TOO_SHORT_MS) return;
    findings.warn(
      fileOf(problem, inputPath, name),
      `is too short to measure: ${program.name} takes ${formatMs(medianMs)}, and under ${TOO_SHORT_MS} ms noise decides. Make it larger, or list other benchmark.cases in grading.yaml.`,
    );
  });
}

function checkStep(previous: Rung, rung: Rung, workers: number, { findings }: Session): void {
  const speedup = speedupOver(previous, rung);
  if (speedup.low > 1) return;
  // On one worker, or on cores that other programs are using, parallel code has no way to show what it gains.
  const isBusy = (loadavg()[0] ?? 0) > availableParallelism() + 1;
  const isSlower = speedup.high < CLEARLY_SLOWER && !(rung.isParallel && (workers === 1 || isBusy));
  const fault = `is ${isSlower ? "slower" : "not clearly faster"} than ${previous.program.name} (${formatInterval(speedup)} on ${plural(workers, "worker")}${isBusy ? " of a busy machine" : ""})`;
  findings[isSlower ? "error" : "warn"](
    rung.program.name,
    `${fault}. Challenge codes should get faster in turn: speed it up, or change their order.`,
  );
}

const speedupOver = (baseline: Rung, rung: Rung): Speedup =>
  speedupOf(
    baseline.samplesMs.map((baselineMs, at) => ({ baselineMs, solutionMs: rung.samplesMs[at] ?? [] })),
  );
