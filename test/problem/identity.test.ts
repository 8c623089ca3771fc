import { createHash } from "node:crypto";
import { readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { compareProblems } from "../../src/problem/compare.ts";
import { hashesOf } from "../../src/problem/identity.ts";
import { readProblem } from "../../src/problem/read.ts";
import { folderWith } from "../support/folders.ts";
import { caseFiles, cProgram, doublingProblem } from "../support/packages.ts";
import { functionProblem, legacyProblem, read, without } from "./support.ts";

afterEach(() => vi.unstubAllEnvs());

const LIMITS = "limits: { time_limit: 2 }\n";
const changeOf = (before, after) => compareProblems(read(before), read(after)).change;
const moved = (metadata) => ({
  ...without(doublingProblem({}, metadata), "data/sample"),
  ...caseFiles("secret/2", "2\n", "4\n"),
});

test.each([
  ["none", "a version", doublingProblem({}, `${LIMITS}version: 7.0.0`)],
  ["none", "a grading.yaml with only a version", doublingProblem({ "grading.yaml": "version: 2.0.0" })],
  ["none", "ignored files", doublingProblem({ ".gitignore": "", "data/secret/old copy.in": "" })],
  [
    "none",
    "a student's entry beside a problem at the root",
    doublingProblem({ "entries/ada.c": "", "course.yaml": "" }),
  ],
  ["cosmetic", "the statement", doublingProblem({ "statement/problem.en.md": "Double it.\n" })],
  ["cosmetic", "metadata", doublingProblem({}, `${LIMITS}source: A course`)],
  ["cosmetic", "an attachment", doublingProblem({ "attachments/tool.py": "" })],
  [
    "cosmetic",
    "an example that sets nothing",
    doublingProblem({ "submissions/wrong_answer/zero.c": cProgram("") }),
  ],
  ["cosmetic", "a sample made secret", moved(LIMITS)],
  ["judging", "an answer", doublingProblem({ "data/secret/1.ans": "43\n" })],
  ["judging", "a new case", doublingProblem(caseFiles("secret/2", "3\n", "6\n"))],
  ["judging", "a case's files", doublingProblem({ "data/secret/1.files/table.txt": "" })],
  [
    "judging",
    "a tolerance",
    doublingProblem({ "data/secret/test_group.yaml": "output_validator_args: [float_tolerance, 1]" }),
  ],
  ["judging", "an output validator", doublingProblem({ "output_validator/check.c": "" })],
  ["judging", "an input validator", doublingProblem({ "input_validators/format.ctd": "INT(0, 9)" })],
  ["judging", "included code", doublingProblem({ "include/c/lib.h": "" })],
  ["judging", "a limit", doublingProblem({}, "limits: { time_limit: 1 }")],
  ["judging", "the reference", doublingProblem({ "submissions/accepted/twice.c": cProgram("") })],
  ["judging", "worker counts", doublingProblem({ "grading.yaml": "benchmark: { workers: [1] }" })],
  ["judging", "the race policy", doublingProblem({ "grading.yaml": "races: { policy: reject }" })],
  ["breaking", "the type", doublingProblem({}, `${LIMITS}type: scoring`)],
])("the change is %s for %s", (change, _, after) => {
  expect(changeOf(doublingProblem(), after)).toBe(change);
  const [old, next] = [doublingProblem(), after].map((files) => hashesOf(read(files)));
  expect(next.hash === old.hash).toBe(change === "none");
  expect(next.judgingHash === old.judgingHash).toBe(change === "none" || change === "cosmetic");
});

test("moving a case changes judging when it is scored", () => {
  const metadata = `${LIMITS}type: scoring`;
  expect(changeOf(doublingProblem({}, metadata), moved(metadata))).toBe("judging");
});

test("an example counts when the time limit is inferred from it", () => {
  const slower = { "submissions/accepted/twice.py": "print(2 * int(input()))" };
  expect(changeOf(doublingProblem(), doublingProblem(slower))).toBe("cosmetic");
  expect(changeOf(doublingProblem({}, ""), doublingProblem(slower, ""))).toBe("judging");
});

test("a constant counts through the programs that use it", () => {
  const withLimit = (max: number) =>
    doublingProblem(
      { "input_validators/format.ctd": "INT(0, {{max}})" },
      `${LIMITS}constants: { max: ${max} }`,
    );
  expect(changeOf(withLimit(5), withLimit(6))).toBe("judging");
});

test("a limit in .timelimit counts, though the file's name is one to ignore", () => {
  const [one, two] = ["1", "2"].map((seconds) => hashesOf(read(legacyProblem({ ".timelimit": seconds }))));
  expect(one.hash).not.toBe(two.hash);
});

test.each([
  ["cosmetic", "solution.cpp", "// Start here.\n"],
  ["judging", "input.hpp", "class ProblemInput { int n; };\n"],
  ["judging", "solutions/f0.cpp", ""],
  ["judging", "solution.hpp", "// The square of n.\nlong  solution_entry( long n );\n"],
  ["breaking", "solution.hpp", "int solution_entry(long n);\n"],
  ["none", "solution.o", ""],
])("the change is %s for a function problem's %s", (change, file, text) => {
  expect(changeOf(functionProblem(), functionProblem({ [file]: text }))).toBe(change);
});

test("a Git LFS pointer hashes as the file that it stands for", () => {
  const oid = createHash("sha256").update("21\n").digest("hex");
  const files = doublingProblem({
    "data/secret/1.in": `version https://git-lfs.github.com/spec/v1\noid sha256:${oid}\nsize 3\n`,
  });
  expect(hashesOf(read(files, { acceptLfsPointers: true }))).toEqual(hashesOf(read(doublingProblem())));
});

test("a large file's digest is remembered, but not past a change that keeps its size and date", async () => {
  const cache = folderWith();
  vi.stubEnv("FORKJUDGE_CACHE", cache);
  const root = folderWith(doublingProblem({ "data/secret/1.in": "1".repeat(3_000_000) }));
  const input = join(root, "data/secret/1.in");
  await setTimeout(2100);
  const first = hashesOf(readProblem(root));
  expect(readdirSync(join(cache, "digests"))).toHaveLength(1);
  expect(hashesOf(readProblem(root))).toEqual(first);

  const { atime, mtime } = statSync(input);
  writeFileSync(input, `${"1".repeat(2_999_999)}2`);
  utimesSync(input, atime, mtime);
  expect(hashesOf(readProblem(root)).judgingHash).not.toBe(first.judgingHash);
});

// Stored results are ranked together by this value, so it must not move by accident.
test("the judging hash is the same on every machine and in every release", () => {
  const files = {
    "problem.yaml": "name: Fixed\n",
    "submissions/accepted/a.c": "int main;\n",
    ...caseFiles("secret/1", "1\n", "2\n"),
  };
  expect(hashesOf(read(files)).judgingHash).toMatchInlineSnapshot(
    `"c203471dd2888e0363f760c32d45da8e201a0195e71b83b0cb211f195658a8be"`,
  );
});
