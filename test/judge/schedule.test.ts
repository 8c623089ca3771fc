import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scheduleCases } from "../../src/judge/schedule.ts";

const SETTINGS = { workers: 1, timeLimitMs: 1000 };

/** A case takes `turns` of the event loop. A `crowded` one is too slow when anything runs beside it. */
function pretendSolution() {
  const seen = { open: 0, mostAtOnce: 0, started: [] };
  const running = new Set();
  const run = async ({ name, turns, crowded, broken }) => {
    const mine = { hadCompany: false };
    seen.started.push(name);
    running.add(mine);
    if (running.size > 1) for (const each of running) each.hadCompany = true;
    seen.mostAtOnce = Math.max(seen.mostAtOnce, running.size);
    for (let turn = 0; turn < turns; turn++) await nextTurn();
    running.delete(mine);
    if (broken) throw new Error("The disk is full");
    return { result: { name, timeMs: 1, verdict: crowded && mine.hadCompany ? "TLE" : "AC" } };
  };
  const start = async () => {
    seen.open++;
    return { run, [Symbol.asyncDispose]: async () => void seen.open-- };
  };
  return { solution: { start }, seen };
}

test("whatever the order in which runs end, each case gets the verdict that it would get alone", async () => {
  const plans = fc.array(fc.record({ turns: fc.nat(5), crowded: fc.boolean(), isWanted: fc.boolean() }), {
    maxLength: 20,
  });
  const property = fc.asyncProperty(plans, fc.integer({ min: 1, max: 4 }), async (plan, jobs) => {
    const cases = plan.map((each, name) => ({ ...each, name }));
    const { solution, seen } = pretendSolution();
    {
      await using schedule = scheduleCases(solution, cases, SETTINGS, jobs);
      for (const testCase of cases.filter(({ isWanted }) => isWanted)) {
        expect((await schedule.runOf(testCase)).result).toMatchObject({ name: testCase.name, verdict: "AC" });
      }
    }
    expect(seen.mostAtOnce).toBeLessThanOrEqual(jobs);
    expect(seen.open).toBe(0);
  });
  await fc.assert(property, { seed: 4, numRuns: 300 });
});

test.each([
  [1, [0]],
  [3, [0, 1, 2]],
])("%d jobs start cases %j for the first result", async (jobs, started) => {
  const cases = [1, 9, 9].map((turns, name) => ({ name, turns }));
  const { solution, seen } = pretendSolution();
  await using schedule = scheduleCases(solution, cases, SETTINGS, jobs);
  await schedule.runOf(cases[0]);
  expect(seen.started).toEqual(started);
});

test.each([
  [600, "AC"],
  [3, "TLE"],
])("a run that meets the wall limit after %d ms of CPU time ends as %s", async (timeMs, verdict) => {
  const run = async (_testCase, { isPatient }) => ({ result: { timeMs, verdict: isPatient ? "AC" : "TLE" } });
  const start = async () => ({ run, [Symbol.asyncDispose]: async () => {} });
  const cases = [{ name: "1" }];
  await using schedule = scheduleCases({ start }, cases, SETTINGS, 1);
  expect((await schedule.runOf(cases[0])).result.verdict).toBe(verdict);
});

test("a failure of ours is thrown for its own case only", async () => {
  const cases = [
    { name: 0, turns: 5 },
    { name: 1, turns: 1, broken: true },
  ];
  await using schedule = scheduleCases(pretendSolution().solution, cases, SETTINGS, 2);
  expect((await schedule.runOf(cases[0])).result.verdict).toBe("AC");
  await expect(schedule.runOf(cases[1])).rejects.toThrow("disk is full");
});
