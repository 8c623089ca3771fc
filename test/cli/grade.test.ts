import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execaSync } from "execa";
import { expect, test } from "vitest";
import { forkjudge } from "../support/cli.ts";
import { folderWith } from "../support/folders.ts";
import { ADA, BOB, courseWith, RIGHT, solution } from "../support/github/course.ts";
import { BareRepository } from "../support/github/repository.ts";

const origin = new BareRepository(folderWith());
const main = origin.commit("refs/heads/main", null, courseWith());
origin.commit("refs/heads/ada", main, solution(ADA, RIGHT));
const repo = folderWith();
const git = (...args: string[]) => execaSync("git", args, { cwd: repo }).stdout;
git("clone", origin.path, ".");

const grade = (author: string, ...flags: string[]) =>
  forkjudge([
    "grade",
    "--repo",
    repo,
    "--head",
    "origin/ada",
    "--author",
    author,
    "--no-benchmark",
    ...flags,
  ]);

test("a branch is graded and recorded, and the work tree is left alone", async () => {
  const comment = join(folderWith(), "comment.md");
  const run = await grade("@Ada-L", "--author-id", "1815", "--comment", comment, "--json");

  expect(run).toMatchObject({ exitCode: 0, json: { results: [{ verdict: "AC" }], notices: [] } });
  expect(git("ls-tree", "-r", "--name-only", "forkjudge-results")).toMatch(/^records\/twice\/.*id-1815/m);
  expect(git("status", "--porcelain")).toBe("");
  expect(readFileSync(comment, "utf8")).toContain("Accepted");
});

test("someone else's solution is not judged", async () => {
  expect(await grade(BOB.login)).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining("filed under ada-l"),
  });
});

test("staff see why hidden data cannot be read, and the result does not", async () => {
  const hidden = folderWith({ "problems/twice/grading.yaml": "quince: 1\n" });
  const run = await grade(ADA.login, "--hidden", hidden, "--json");

  expect(run).toMatchObject({ exitCode: 2, json: { results: [{ verdict: "JE" }] } });
  expect(run.stderr).toContain("quince");
  expect(run.stdout).not.toContain("quince");
});

test.each([
  [["--head", "nope"], /no commit called nope/],
  [["--head", "main"], /main is what is checked out/],
  [["--repo", folderWith()], /cannot be read as a git repository/],
  [["--author", "../x"], /Give a GitHub login/],
  [["--submitted-at", "2026-03-01 23:59"], /with its offset/],
])("a mistake in the flags is explained (%#)", async (flags, explanation) => {
  expect(await grade(ADA.login, ...flags)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(explanation),
  });
});
