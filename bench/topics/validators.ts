import { statSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../src/host/cleanup.ts";
import { compareOutput } from "../../src/validate/default.ts";
import type { Figure, Topic } from "../figure.ts";
import { FORKJUDGE, medianTimesMs, milliseconds, run, times, writeFiles } from "../timing.ts";

export const measure: Topic = async (peers) => {
  using folder = scratchFolder();
  const validator = peers["default-validator"];
  return [
    ...COMPARISONS.map((comparison) => compareFiles(folder.path, comparison, validator)),
    checkMillionIntegers(folder.path, peers.checktestdata),
  ];
};

const integerAt = (index: number) => (index * 2_654_435_761) % 1_000_000_000;

const COMPARISONS = [
  {
    name: "integers",
    count: 5_100_000,
    flags: [],
    answer: (n: number) => `${n}\n`,
    output: (n: number) => `${n}\n`,
  },
  {
    name: "integers spaced otherwise",
    count: 5_100_000,
    flags: [],
    answer: (n: number) => `${n}\n`,
    output: (n: number) => `${n} `,
  },
  {
    name: "floats that all differ as text",
    count: 3_600_000,
    flags: ["float_tolerance", "1e-6"],
    answer: (n: number) => `${(n / 997).toFixed(6)}\n`,
    output: (n: number) => `${(n / 997).toFixed(7)}\n`,
  },
];

const lines = (count: number, format: (integer: number) => string) =>
  Array.from({ length: count }, (_, index) => format(integerAt(index))).join("");

function compareFiles(
  cwd: string,
  comparison: (typeof COMPARISONS)[number],
  peer: string | undefined,
): Figure {
  const { name, count, flags } = comparison;
  writeFiles(cwd, { answer: lines(count, comparison.answer), output: lines(count, comparison.output) });
  const script = 'exec "$0" /dev/null answer ./ "$@" < output';
  const { ours, theirs } = medianTimesMs(5, {
    ours() {
      if (compareOutput(join(cwd, "answer"), join(cwd, "output"), flags))
        throw new Error(`${name} were rejected`);
    },
    theirs: () => peer && run(["sh", "-c", script, peer, ...flags], { cwd, statuses: [42] }),
  });
  const what = `Default validator, ${Math.round(statSync(join(cwd, "answer")).size / 1e6)} MB of ${name}`;
  return against(peer ? theirs : null, ours, { what, goal: 3, peerName: "problemtools'" });
}

function checkMillionIntegers(cwd: string, peer: string | undefined): Figure {
  const script = "REP(1000000) INT(0,10^9) NEWLINE END\n";
  writeFiles(cwd, { "a.ctd": script, "a.in": lines(1_000_000, (integer) => `${integer}\n`) });
  const { ours, theirs } = medianTimesMs(11, {
    ours: () => run([...FORKJUDGE, "ctd", "a.ctd", "a.in"], { cwd }),
    theirs: () => peer && run([peer, "a.ctd", "a.in"], { cwd }),
  });
  const what = "`ctd` on a million integers, with Node's start-up";
  return against(peer ? theirs : null, ours, { what, goal: 1, peerName: "checktestdata" });
}

function against(
  theirsMs: number | null,
  oursMs: number,
  about: { what: string; goal: number; peerName: string },
): Figure {
  const { what, goal, peerName } = about;
  const ratio = theirsMs === null ? null : theirsMs / oursMs;
  return {
    what,
    measured: ratio === null ? milliseconds(oursMs) : `${times(ratio)} (${milliseconds(oursMs)})`,
    goal: `${goal}x the speed of ${peerName}`,
    isMet: ratio === null ? null : ratio >= goal,
  };
}
