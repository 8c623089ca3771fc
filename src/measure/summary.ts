import type { Benchmark, BenchmarkInput, Tier } from "../result/benchmark.ts";
import { median, speedupOf } from "./statistics.ts";
import { TOO_SHORT_MS } from "./stopping.ts";

/** One list of times for each input. */
type Samples = readonly number[][];

export type Measured = {
  inputNames: readonly string[];
  /** By rising worker count, from 1. */
  solution: readonly { workers: number; samplesMs: Samples }[];
  reference: Samples;
  referenceOnOneWorker: Samples | null;
  tiers: readonly { name: string; samplesMs: Samples }[];
};

/** An interval wider than this, as a share of the speedup, cannot tell apart solutions that differ by a tenth. */
const NOISY_WIDTH = 0.1;

export function summarise(measured: Measured): Benchmark {
  const widest = measured.solution.at(-1)?.samplesMs ?? [];
  const against = (baseline: Samples) =>
    speedupOf(widest.map((solutionMs, input) => ({ baselineMs: baseline[input] ?? [], solutionMs })));
  const speedup = against(measured.reference);
  const tiers = measured.tiers.map(({ name, samplesMs }): Tier => {
    const overTier = against(samplesMs);
    return { name, speedup: overTier, isBeaten: overTier.low > 1 };
  });
  const warnings: Benchmark["warnings"] = [];
  if (speedup.high - speedup.low > NOISY_WIDTH * speedup.median) warnings.push("noisy");
  if ([...widest, ...measured.reference].some((samples) => median(samples) < TOO_SHORT_MS))
    warnings.push("too-short");
  return {
    inputs: measured.inputNames.map((name, input) => summariseInput(measured, name, input)),
    speedup,
    tiers,
    tier: tiers.filter(({ isBeaten }) => isBeaten).length,
    warnings,
  };
}

function summariseInput(measured: Measured, name: string, input: number): BenchmarkInput {
  const timesOf = (samples: Samples | undefined) => {
    const samplesMs = samples?.[input] ?? [];
    return { medianMs: median(samplesMs), samplesMs };
  };
  const oneWorkerMs = timesOf(measured.solution[0]?.samplesMs).medianMs;
  const { reference, referenceOnOneWorker } = measured;
  return {
    name,
    points: measured.solution.map(({ workers, samplesMs }) => {
      const times = timesOf(samplesMs);
      return { workers, ...times, selfSpeedup: oneWorkerMs / times.medianMs };
    }),
    reference: {
      ...timesOf(reference),
      ...(referenceOnOneWorker && { serialMs: timesOf(referenceOnOneWorker).medianMs }),
    },
  };
}
