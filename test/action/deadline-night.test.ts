import { expect, test } from "vitest";
import { simulateDeadlineNight } from "../support/github/deadline-night.ts";

test("failing calls, kills and full disks lose and double nothing, and leave one comment on each newest push", async () => {
  const rates = { failedCalls: 0.2, kills: 0.2, fullDisks: 0.15 };
  const night = await simulateDeadlineNight({
    students: 1,
    pushesEach: 3,
    runners: 2,
    rates,
    seed: 20_260_301,
  });

  expect(night).toMatchObject({ pushes: 3, faults: [] });
  expect(night.failedCalls + night.kills + night.fullDisks).toBeGreaterThan(0);
});
