import { expect, test } from "vitest";
import { excessiveShareOf } from "../../../src/authoring/verify/harness-share.ts";

test.each([
  ["most of every run", [40, 48, 44], 10, 0.75],
  ["most of the noisy runs only", [12, 90, 80], 10, null],
  ["most of a run that is too short anyway", [4, 4, 4], 1, null],
])("a harness that takes %s", (_, timesMs, callsMs, share) => {
  expect(excessiveShareOf(timesMs.map((elapsedMs) => ({ elapsedMs, callsMs })))).toBe(share);
});
