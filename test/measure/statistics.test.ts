import fc from "fast-check";
import { expect, test } from "vitest";
import { median, speedupOf } from "../../src/measure/statistics.ts";
import { CHECKPOINTS, hasEnoughRounds } from "../../src/measure/stopping.ts";
import { planWorkers } from "../../src/measure/workers.ts";

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const againstOne = (ratios) => ({ baselineMs: ratios, solutionMs: ratios.map(() => 1) });

test("the median of an even count lies between the middle two", () => {
  expect([median([9, 1, 2]), median([10, 1, 2, 4])]).toEqual([2, 3]);
});

// The order statistics are those of published tables for the sign test.
test.each([
  [6, 1, 6],
  [12, 3, 10],
  [20, 6, 15],
  [30, 10, 21],
  [44, 16, 29],
])("of %i ratios the interval runs from number %i to number %i", (count, first, last) => {
  const { low, high } = speedupOf([againstOne(upTo(count).reverse())]);
  expect([Math.round(low), Math.round(high)]).toEqual([first, last]);
});

test("inputs are joined by their geometric mean, so that a long one does not outweigh a short one", () => {
  const long = { baselineMs: [8000], solutionMs: [1000] };
  expect(speedupOf([long, { baselineMs: [2], solutionMs: [1] }]).median).toBeCloseTo(4);
});

test("a slow spell that hits both programs in a round changes nothing", () => {
  const spells = fc.array(fc.double({ min: 1, max: 9, noNaN: true }), { minLength: 12, maxLength: 12 });
  const property = fc.property(spells, (slowdowns) => {
    const { low, high } = speedupOf([{ baselineMs: slowdowns.map((by) => 3 * by), solutionMs: slowdowns }]);
    expect([low, high]).toEqual([expect.closeTo(3), expect.closeTo(3)]);
  });
  fc.assert(property, { seed: 1 });
});

test.each([0.01, 0.04, 0.2])(
  "with noise of %f, the interval still holds the truth after stopping early",
  (noise) => {
    let state = 1;
    const random = () => {
      state = (state * 48_271) % 2_147_483_647;
      return state / 2_147_483_647;
    };
    // As on a real machine, noise only ever adds time, and has a long tail.
    const time = (ms) => ms * (1 - noise * Math.log(random()));
    const held = upTo(4000).filter(() => {
      const samples = { baselineMs: [], solutionMs: [] };
      while (!hasEnoughRounds([samples.baselineMs])) {
        samples.baselineMs.push(time(100));
        samples.solutionMs.push(time(50));
      }
      const { low, high } = speedupOf([samples]);
      return low <= 2 && high >= 2;
    });
    expect(held.length / 4000).toBeGreaterThan(0.94);
  },
);

test("timing stops early on a quiet machine, goes on on a noisy one, and always ends", () => {
  const roundsUntilStop = (timeAt) => upTo(99).find((count) => hasEnoughRounds([upTo(count).map(timeAt)]));
  expect(roundsUntilStop(() => 100)).toBe(CHECKPOINTS[0]);
  expect(roundsUntilStop((round) => 100 + 30 * (round % 2))).toBe(CHECKPOINTS.at(-1));
  expect(roundsUntilStop((round) => 5000 + 900 * (round % 2))).toBe(CHECKPOINTS[0]);
});

test.each([
  [1, {}, [1], false],
  [6, {}, [1, 2, 4, 6], false],
  [8, {}, [1, 2, 4, 8], false],
  [8, { asked: [4, 2], problems: [16] }, [1, 2, 4], false],
  [3, { problems: [1, 2, 4, 8] }, [1, 2, 3], true],
])("on %i cores, %j is timed at %j", (cores, wishes, counts, isCutShort) => {
  expect(planWorkers(cores, wishes)).toEqual({ counts, isCutShort });
});

test("asking for more workers than cores is refused", () => {
  expect(() => planWorkers(2, { asked: [1, 16] })).toThrow(
    "include 16, but this machine has 2 physical cores",
  );
});
