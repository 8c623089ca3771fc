import type { Speedup } from "../result/benchmark.ts";

export const median = (values: readonly number[]): number => quantile(values, 0.5);

export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = share * (sorted.length - 1);
  const [below = Number.NaN, above = below] = sorted.slice(Math.floor(position));
  return below + (position % 1) * (above - below);
}

/** The times of two programs on one input. Samples with the same index come from the same round. */
export type PairedSamples = { baselineMs: readonly number[]; solutionMs: readonly number[] };

/**
 * Each round gives one ratio: the geometric mean over the inputs. The speedup is their median, with the interval
 * of the sign test, which assumes nothing about the shape of the noise.
 */
export function speedupOf(inputs: readonly PairedSamples[]): Speedup {
  const ratios = roundRatios(inputs).sort((a, b) => a - b);
  const outside = samplesOutsideInterval(ratios.length);
  return {
    median: median(ratios),
    low: ratios[outside] ?? Number.NaN,
    high: ratios.at(-1 - outside) ?? Number.NaN,
  };
}

function roundRatios(inputs: readonly PairedSamples[]): number[] {
  const rounds = Math.min(
    ...inputs.flatMap(({ baselineMs, solutionMs }) => [baselineMs.length, solutionMs.length]),
  );
  return Array.from({ length: rounds }, (_, round) =>
    geometricMean(
      inputs.map(({ baselineMs, solutionMs }) => (baselineMs[round] ?? 0) / (solutionMs[round] ?? 0)),
    ),
  );
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The most that can be left off each end while the rest hold the true median 95 times in 100. */
function samplesOutsideInterval(count: number): number {
  let outside = 0;
  let chanceOfExactly = 0.5 ** count;
  let chanceOfAtMost = chanceOfExactly;
  for (;;) {
    chanceOfExactly *= (count - outside) / (outside + 1);
    chanceOfAtMost += chanceOfExactly;
    if (!(chanceOfAtMost <= 0.025)) return outside;
    outside++;
  }
}
