import type { Case } from "../problem/problem.ts";
import type { Races, Region, WorkSpanFigures } from "../result/analyses.ts";
import type { Benchmark } from "../result/benchmark.ts";
import type { BuildReport } from "../result/build.ts";
import type { CaseResult } from "../result/cases.ts";
import type { Verdict } from "../result/verdict.ts";
import type { Toolchain } from "../toolchain/environment.ts";
import { checkForRaces } from "./races.ts";
import { type RegionSamples, timeRegions, WHOLE } from "./regions.ts";
import { median, quantile } from "./statistics.ts";
import { TOO_SHORT_MS } from "./stopping.ts";
import { AnalysisFailure, type Subject } from "./subject.ts";
import { analyseWorkSpan, type Marked, withTimes } from "./work-span.ts";

export type Scaling = {
  toolchain: Pick<Toolchain, "name" | "compiler" | "raceTool" | "workSpanTool">;
  build: BuildReport;
  /** Why there are no times: the program does not compile, or does not end well. */
  failure: (Pick<CaseResult, "explanation" | "message"> & { verdict: Verdict }) | null;
  races: Races;
  /** What the program marked, and then the whole of it, with an empty tag. Unmeasured figures are NaN. */
  regions: Region[];
  warnings: Benchmark["warnings"];
  skipped: { stage: "benchmark" | "work-span"; reason: string }[];
};

export type ScaleSettings = { workers: readonly number[]; timeLimitMs: number; races: boolean };

/** Times, work and span, and races of one run of a program. Each stage fails alone. */
export async function measureScaling(
  subject: Subject,
  testCase: Case,
  settings: ScaleSettings,
): Promise<Scaling> {
  const { name, compiler, raceTool, workSpanTool } = subject.environment.toolchain;
  subject.progress?.("Building");
  const { report, solution } = await subject.build("region-timing");
  const scaling: Scaling = {
    toolchain: { name, compiler, raceTool, workSpanTool },
    build: report,
    failure: solution ? null : { verdict: "CE" },
    races: { status: "off", races: [], cases: [], note: null },
    regions: [],
    warnings: [],
    skipped: [],
  };
  if (!solution) return scaling;
  const attempt = async <T>(stage: Scaling["skipped"][number]["stage"], measuring: Promise<T>) => {
    try {
      return await measuring;
    } catch (error) {
      if (!(error instanceof AnalysisFailure)) throw error;
      const failed = stage === "benchmark" ? error.run?.result : undefined;
      if (failed)
        scaling.failure = {
          verdict: failed.verdict,
          explanation: failed.explanation,
          message: failed.message,
        };
      else scaling.skipped.push({ stage, reason: error.message });
      return null;
    }
  };

  const { workers, timeLimitMs } = settings;
  const timing = {
    workers,
    timeLimitMs,
    budgetMs: TIMING_BUDGET_MS,
    rounds: ROUNDS,
    progress: subject.progress,
  };
  const samplesOf = await attempt("benchmark", timeRegions(solution, testCase, timing));
  if (!scaling.failure) {
    const analysis = { workers: Math.max(...workers), timeLimitMs };
    const figures = await attempt("work-span", analyseWorkSpan(subject, testCase, analysis));
    const rows: Marked[] = [...(figures?.marked ?? []), { tag: WHOLE, ...(figures?.whole ?? UNMEASURED) }];
    scaling.regions = rows.map((row) => withTimes(row, samplesOf ?? (() => [])));
    scaling.warnings = samplesOf ? warningsAbout(samplesOf) : [];
  }
  // A race is often why a program crashes.
  if (settings.races && scaling.failure?.verdict !== "TLE")
    scaling.races = await checkForRaces(subject, [testCase], timeLimitMs);
  return scaling;
}

const UNMEASURED: WorkSpanFigures = {
  workMs: Number.NaN,
  spanMs: Number.NaN,
  parallelism: Number.NaN,
  burdenedSpanMs: Number.NaN,
  burdenedParallelism: Number.NaN,
};

const ROUNDS = { least: 3, most: 9 };
const TIMING_BUDGET_MS = 5000;
/** The range of the middle half of the times, as a share of their median. */
const NOISY_SPREAD = 0.1;

function warningsAbout(samplesOf: RegionSamples): Benchmark["warnings"] {
  const series = samplesOf(WHOLE).map(({ samplesMs }) => samplesMs);
  if (series.some((samples) => median(samples) < TOO_SHORT_MS)) return ["too-short"];
  const isNoisy = (samples: number[]) =>
    quantile(samples, 0.75) - quantile(samples, 0.25) > NOISY_SPREAD * median(samples);
  return series.some(isNoisy) ? ["noisy"] : [];
}
