import { execa } from "execa";
import { scratchFolder } from "../../src/host/cleanup.ts";
import { packagePath } from "../../src/host/package-path.ts";
import type { Topic } from "../figure.ts";

const GOAL_SECONDS = 60;

/** With an empty cache, as a newcomer has. */
export const measure: Topic = async () => {
  using cache = scratchFolder();
  const { durationMs } = await execa("tsx", ["scripts/demo.ts"], {
    cwd: packagePath("."),
    preferLocal: true,
    env: { FORKJUDGE_CACHE: cache.path },
  });
  const seconds = durationMs / 1000;
  return [
    {
      what: "The demo after its set-up, with nothing cached",
      measured: `${seconds.toFixed(0)} s`,
      goal: `under ${GOAL_SECONDS} s`,
      isMet: seconds < GOAL_SECONDS,
    },
  ];
};
