import { SetupError } from "../input/setup-error.ts";

export type WorkerPlan = {
  /** Rising, from 1. */
  counts: number[];
  /** Whether the problem asks for more than this machine has. */
  isCutShort: boolean;
};

/**
 * Counts that a person `asked` for just now must fit the machine. The problem's own are cut down to it, so that a
 * laptop can time a problem that was set for a large runner.
 */
export function planWorkers(
  cores: number,
  { asked, problems }: { asked?: readonly number[] | undefined; problems?: readonly number[] | null },
): WorkerPlan {
  const tooMany = asked?.find((count) => count > cores);
  if (tooMany !== undefined) {
    throw new SetupError(
      `The worker counts include ${tooMany}, but this machine has ${cores} physical ${cores === 1 ? "core" : "cores"} to measure on. Remove ${tooMany}, or use a larger machine.`,
    );
  }
  const powersOfTwo = Array.from({ length: Math.ceil(Math.log2(cores)) + 1 }, (_, power) => 2 ** power);
  const wanted = asked ?? problems ?? powersOfTwo;
  // Self-speedup needs the time on one worker.
  const counts = new Set([1, ...wanted.map((count) => Math.min(count, cores))]);
  return {
    counts: [...counts].sort((a, b) => a - b),
    isCutShort: wanted === problems && wanted.some((count) => count > cores),
  };
}
