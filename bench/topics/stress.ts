import { scratchFolder } from "../../src/host/cleanup.ts";
import type { Topic } from "../figure.ts";
import { SUM_SOURCE } from "../packages.ts";
import { FORKJUDGE, medianTimesMs, run, writeFiles } from "../timing.ts";

const RUNS = 1000;
const GOAL_PER_SECOND = 100;

const GENERATOR = `#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  srand(atoi(argv[argc - 1]));
  printf("%d %d\\n", rand(), rand());
}
`;

/** The whole command, start-up included, with the builds cached. A run is three sandboxed programs and a comparison. */
export const measure: Topic = async () => {
  using folder = scratchFolder();
  const cwd = folder.path;
  writeFiles(cwd, { "fast.c": SUM_SOURCE, "slow.c": `// The reference.\n${SUM_SOURCE}`, "gen.c": GENERATOR });
  const command = [
    ...FORKJUDGE,
    "stress",
    "fast.c",
    "--reference",
    "slow.c",
    "--generator",
    "gen.c",
    "--runs",
  ];
  run([...command, "1"], { cwd });
  const { ms } = medianTimesMs(3, { ms: () => run([...command, String(RUNS)], { cwd }) });
  const perSecond = (1000 * RUNS) / ms;
  return [
    {
      what: "`stress` of trivial C programs",
      measured: `${Math.round(perSecond)} runs a second`,
      goal: `at least ${GOAL_PER_SECOND} runs a second`,
      isMet: perSecond >= GOAL_PER_SECOND,
    },
  ];
};
