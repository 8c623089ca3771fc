import { simulateDeadlineNight } from "../../test/support/github/deadline-night.ts";
import { LIMITS } from "../../test/support/github/limits.ts";
import { offencesAgainst } from "../../test/support/github/openapi.ts";
import type { Topic } from "../figure.ts";

/** The peer `openapi` is GitHub's description of its API, api.github.com.json. */
export const measure: Topic = async ({ openapi }) => {
  const rates = { failedCalls: 0.1, kills: 0.05, fullDisks: 0.03 };
  const night = await simulateDeadlineNight({
    students: 100,
    pushesEach: 3,
    runners: 4,
    rates,
    seed: 20_260_301,
  });
  const offences = openapi === undefined ? null : offencesAgainst(openapi, night.calls);
  for (const fault of [...night.faults, ...(offences ?? [])]) process.stderr.write(`${fault}\n`);
  const troubles = `${night.failedCalls} failed calls, ${night.kills} kills and ${night.fullDisks} full disks`;
  const atMost = (what: string, count: number, limit: number) => ({
    what,
    measured: String(count),
    goal: limit === 0 ? "0" : `at most ${limit}`,
    isMet: count <= limit,
  });
  return [
    atMost(`Wrong records or comments in ${night.pushes} pushes, after ${troubles}`, night.faults.length, 0),
    atMost("REST calls on that night, retries included", night.calls.length, LIMITS.callsAnHour),
    atMost("Writes among them", night.writeCount, LIMITS.writesAnHour),
    ...(offences
      ? [atMost("Requests that GitHub's OpenAPI description does not allow", offences.length, 0)]
      : []),
  ];
};
