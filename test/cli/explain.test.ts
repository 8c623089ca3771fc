import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MAX_SAVED_OUTPUT_BYTES } from "../../src/measure/saved-output.ts";
import { forkjudge } from "../support/cli.ts";
import { folderWith } from "../support/folders.ts";

const RACE = `Running Cilksan race detector.
Race detected on location 55d0
*     Read 4a0 total(int, int) /elsewhere/sum.c:2:3
|*   Write 4a4 total(int, int) /elsewhere/sum.c:2:7
`;
const FIGURES = "tag,work (seconds),span (seconds),parallelism,burdened_span (seconds),burdened_parallelism";
const MERGED = `${FIGURES},1c time (seconds),2c time (seconds)\n,8,2,4,2.5,3.2,7,4\n`;

const cwd = folderWith({
  "race.txt": Buffer.from(`\ufeff${RACE}`, "utf16le"),
  "sum.c": "int sum;\n  sum += i;\n",
  "cut.txt": "Running Cilksan race detector.\n",
  "clean.txt": "Cilksan detected 0 distinct races.\n",
  "merged.csv": MERGED,
  "plain.csv": `${FIGURES}\n,0,0,-nan,0,-nan\n`,
  "damaged.csv": `${FIGURES}\nsort,#REF!,2,4,2.5,3.2\n,8,2,4,2.5,3.2\n`,
  "other.txt": "hello\n",
  "huge.txt": "",
});
truncateSync(join(cwd, "huge.txt"), MAX_SAVED_OUTPUT_BYTES + 1);
const explain = (...args: string[]) => forkjudge(["explain", ...args], { cwd });

test("a race is given as printed in JSON, and with its lines quoted for a person", async () => {
  const place = { function: "total(int, int)", file: "/elsewhere/sum.c", line: 2 };
  const accesses = [
    { kind: "Read", ...place },
    { kind: "Write", ...place },
  ];
  expect(await explain("race.txt", "--json")).toMatchObject({
    exitCode: 1,
    json: { summaryCount: null, races: [{ accesses }] },
  });
  expect((await explain("race.txt")).stdout).toMatch(/Write +\/elsewhere\/sum.c:2 +sum \+= i;/);
});

test("only a summary makes a report clean", async () => {
  expect(await explain("clean.txt")).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("No race found"),
  });
  expect(await explain("cut.txt")).toMatchObject({
    exitCode: 2,
    stdout: expect.stringContaining("inconclusive"),
  });
});

test("a merged table gives bars, advice, plots and the same table back", async () => {
  const { stdout } = await explain("merged.csv", "--plot", "out.svg", "--csv", "out.csv");
  expect(stdout).toMatch(/Burdened-dag bound[\s\S]*too little parallelism/);
  expect(readFileSync(join(cwd, "out.svg"), "utf8")).toContain("Span bound");
  expect(readFileSync(join(cwd, "out.csv"), "utf8")).toBe(MERGED);
});

test("a damaged row is not dropped in silence", async () => {
  expect(await explain("damaged.csv", "--json")).toMatchObject({
    stderr: expect.stringContaining("damaged.csv:2"),
    json: { rows: [{ work: 8 }] },
  });
});

test("nan is null in JSON", async () => {
  expect((await explain("plain.csv", "--json")).json).toMatchObject({
    unit: "seconds",
    rows: [{ work: 0, parallelism: null }],
  });
});

test.each([
  [["other.txt"], /other.txt holds neither/],
  [["huge.txt"], /the limit is 32 MiB/],
  [["plain.csv", "--plot", "a.svg"], /no times by worker count/],
  [["merged.csv", "--plot", "a.pdf"], /ends in .svg/],
  [["merged.csv", "--csv", "merged.csv"], /would be overwritten/],
])("%j is refused with the remedy", async (args, message) => {
  expect(await explain(...args)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
});
