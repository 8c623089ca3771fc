import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../support/folders.ts";
import {
  ADA,
  BOB,
  commentsOn,
  courseWith,
  doubling,
  gradesIn,
  RIGHT,
  solution,
  TEACHER,
  WRONG,
} from "../../support/github/course.ts";
import { openPull, pushTo } from "../../support/github/events.ts";
import { github, hostCourse, UNTIMED } from "../../support/github/hosting.ts";
import { runStep, runWorkflow } from "../../support/github/runner.ts";
import { atVersion, HARDER_CASE, submit } from "../../support/github/versions.ts";

const MARKER = "quince7391";
const HIDDEN = {
  "problems/twice/data/secret/2.in": `5000 ${MARKER}\n`,
  "problems/twice/data/secret/2.ans": "10000\n",
};
const WITH_HIDDEN = { inputs: { ...UNTIMED.inputs, "hidden-path": folderWith(HIDDEN) } };
const newCourse = (rules = "") => hostCourse({ ...courseWith(rules), ...atVersion("1.0.0") });

/** Rejects all but small numbers, and repeats the input that it rejects. */
const TALKATIVE_VALIDATOR = {
  "problems/twice/input_validators/talk.c": `#include <stdio.h>
#include <string.h>
int main(void) {
  char line[99] = "";
  if (!fgets(line, sizeof line, stdin)) return 43;
  fprintf(stderr, "I read %s", line);
  return strlen(line) < 4 ? 42 : 43;
}
`,
};

test("staff's review uses the hidden data and quotes none of it, and errors from verify fail the check", async () => {
  const course = newCourse();
  const event = openPull(course, TEACHER, { ...TALKATIVE_VALIDATOR, ...HARDER_CASE, ...atVersion("1.1.0") });
  const artifact = folderWith();
  const inputs = { ...WITH_HIDDEN.inputs, "handoff-path": artifact };
  const judge = await runStep(github, event, { runId: 1, inputs: { ...inputs, mode: "judge" } });

  expect(judge).toMatchObject({ exitCode: 1, log: expect.stringContaining("verify finds errors in twice") });
  expect(judge.summary).toMatch(/secret\/2\.in`: The details could quote hidden data/);
  expect(judge.summary).toContain("I read 3000000000");
  const handed = readdirSync(join(artifact, "review")).map((name) =>
    readFileSync(join(artifact, "review", name), "utf8"),
  );
  expect(JSON.stringify([judge, handed])).not.toContain(MARKER);
});

test("someone who is not staff gets neither hidden data nor other students' code, even through staff's pull request", async () => {
  const course = newCourse();
  await submit(course, RIGHT, ADA, WITH_HIDDEN.inputs);
  const edits = { ...TALKATIVE_VALIDATOR, "problems/twice/data/secret/1.ans": "23\n", ...atVersion("2.0.0") };
  const own = openPull(course, BOB, { ...edits, ...solution(BOB, WRONG) });
  const borrowed = openPull(course, TEACHER, edits);
  const source = course.pulls.at(-1)?.head.repo;
  if (source) source.full_name = `${BOB.login}/fork`;

  for (const event of [own, borrowed]) {
    const step = await runStep(github, event, WITH_HIDDEN);
    const [review] = commentsOn(course, event.pull.number, "review");
    expect(review).toContain("no student's code was run. The hidden data was left out.");
    expect(review).not.toMatch(/secret\/2|Effect on students|ada-l/);
    expect(JSON.stringify([step, review])).not.toContain(MARKER);
  }
  // The changed answer would have let it pass.
  expect(gradesIn(course).at(-1)).toMatchObject({
    author: BOB,
    result: { verdict: "WA", problem: { version: "1.0.0" } },
  });
});

test("an outsider's package is not run, its text stays text, and its review goes when the change does", async () => {
  const course = newCourse(`students: [${ADA.login}]\n`);
  const hostile = "@everyone <img src=x> ##[error]x";
  const opened = openPull(course, BOB, atVersion(JSON.stringify(`${hostile}\n::error::forged`)));
  const { judge } = await runWorkflow(github, opened, UNTIMED);

  const [review] = commentsOn(course, 1, "review");
  expect(review).toContain("nothing was run");
  expect(review).toContain("everyone");
  expect(review).not.toMatch(/@everyone|(?<!\\)<img/);
  expect(judge.commands.join("\n")).not.toMatch(/##\[|^::error::forged/m);

  const undone = pushTo(course, 1, atVersion("1.0.0"));
  await runStep(github, { ...undone, payload: { ...undone.payload, before: opened.pull.head.sha } }, UNTIMED);
  expect(commentsOn(course, 1, "review")).toEqual([expect.stringContaining("changes no problem")]);
});

test("a student's package that asks for all of the runner's memory is not run", async () => {
  const edits = { "problems/twice/grading.yaml": "limits: { memory: 60000 }\n", ...atVersion("1.1.0") };
  const { summary } = await runStep(github, openPull(newCourse(), BOB, edits), { inputs: { mode: "judge" } });
  expect(summary).toContain("only staff may ask for so high a memory limit");
  expect(summary).not.toContain("Verify");
});

test("a removal passes, but a renaming that leaves course.yaml unreadable does not", async () => {
  const course = newCourse("problems: { again: { deadline: 2026-03-02T00:00:00Z } }\n");
  const removal = Object.fromEntries(Object.keys(doubling("problems/again/")).map((path) => [path, null]));
  expect(await runStep(github, openPull(course, TEACHER, removal))).toMatchObject({ exitCode: 0 });
  expect(commentsOn(course, 1, "")).toEqual([expect.stringContaining("again: removed")]);

  expect(await runStep(github, pushTo(course, 1, doubling("problems/again2/")))).toMatchObject({
    exitCode: 1,
  });
  expect(commentsOn(course, 1, "")).toEqual([expect.stringContaining("the course could not be read")]);
});
