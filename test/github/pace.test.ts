import { expect, test } from "vitest";
import { pacer } from "../../src/github/pace.ts";
import { LIMITS } from "../support/github/limits.ts";

test("telling 700 students stays within GitHub's limits, and leaves room for grading", async () => {
  let nowMs = 0;
  const waits: string[] = [];
  const waitForTurn = pacer((message) => waits.push(message), {
    nowMs: () => nowMs,
    sleep: async (ms) => (nowMs += ms),
  });
  const writes: number[] = [];
  for (let student = 0; student < 700; student++) {
    await waitForTurn();
    writes.push(nowMs);
  }
  const mostWithin = (spanMs: number) =>
    Math.max(
      ...writes.map((startMs) => writes.filter((ms) => ms >= startMs && ms < startMs + spanMs).length),
    );

  expect(mostWithin(60_000)).toBeLessThan(LIMITS.writesAMinute);
  expect(mostWithin(3_600_000)).toBeLessThan(LIMITS.writesAnHour / 2);
  expect(3 * mostWithin(3_600_000)).toBeLessThan(LIMITS.callsAnHour);
  expect(waits).toHaveLength(3);
});
