import { beforeAll, expect, test } from "vitest";
import {
  ADA,
  BOB,
  commentsOn,
  courseWith,
  gradesIn,
  leaderboardOf,
  RIGHT,
  recordsIn,
  solution,
  TEACHER,
  WRONG,
} from "../../support/github/course.ts";
import { commentOn, dispatch, openPull, pushTo } from "../../support/github/events.ts";
import { github, hostCourse, UNTIMED } from "../../support/github/hosting.ts";
import { runStep, runWorkflow } from "../../support/github/runner.ts";

// One story: Ada's right answer came a day late.
const course = hostCourse(courseWith("problems: { twice: { deadline: 2026-03-01T23:59Z } }\n"));
const first = openPull(course, ADA, solution(ADA, RIGHT), { at: "2026-03-02T20:00:00Z" });
beforeAll(() => runStep(github, first, UNTIMED).then(() => {}));

const lastReply = () => course.comments.at(-1)?.body;
const decisions = () => recordsIn(course).filter((record) => record.kind === "decision");

async function say(user: typeof ADA, text: string) {
  const step = await runStep(github, commentOn(course, 1, user, text), UNTIMED);
  expect(step.exitCode).toBe(0);
  return lastReply();
}

test("a student cannot accept their own late work, nor a stranger try it", async () => {
  expect(await say(ADA, "/forkjudge accept-late")).toContain("Only the staff");
  expect(await say(BOB, "/forkjudge try\n```\n5\n```")).toContain("Only ada-l");
  expect(decisions()).toEqual([]);
});

test("staff accept it, once however often the job runs", async () => {
  expect(leaderboardOf(course)).toContain("after the deadline");
  const event = commentOn(course, 1, TEACHER, "/forkjudge accept late: was ill");
  await runStep(github, event);
  await runStep(github, event, { env: { GITHUB_RUN_ATTEMPT: "2" } });

  expect(decisions()).toMatchObject([
    { decision: "accept-late", problem: "twice", author: ADA, by: TEACHER, reason: "was ill" },
  ]);
  expect(commentsOn(course, 1, "comment-").filter((body) => body.includes("count as on time"))).toHaveLength(
    1,
  );
  expect(leaderboardOf(course)).not.toContain("after the deadline");
});

test("staff withdraw the entry in a comment, and restore it by a dispatch", async () => {
  expect(await say(TEACHER, "/forkjudge withdraw twice: copied from @Bob")).not.toContain("@Bob");
  expect(leaderboardOf(course)).not.toContain("ada-l");

  const inputs = { "pull-request": "1", command: "restore: a misunderstanding" };
  await runStep(github, dispatch(course, TEACHER), { inputs });
  expect(leaderboardOf(course)).toContain("ada-l");
});

test("a student tries an input of their own, which is logged and never graded", async () => {
  const { judge, publish } = await runWorkflow(
    github,
    commentOn(course, 1, ADA, "/forkjudge try\n```\n617\n```"),
  );

  expect([judge.exitCode, publish.exitCode]).toEqual([0, 0]);
  expect(lastReply()).toMatch(/Ran to the end.*1234/s);
  expect(decisions()).toContainEqual(expect.objectContaining({ decision: "try", by: ADA }));
  expect(gradesIn(course)).toHaveLength(1);
});

test("staff rejudge an earlier commit, which keeps its time", async () => {
  pushTo(course, 1, solution(ADA, WRONG));
  const { sha } = first.pull.head;
  await runWorkflow(
    github,
    commentOn(course, 1, TEACHER, `/forkjudge rejudge ${sha.slice(0, 7)}: noisy runner`),
    UNTIMED,
  );

  expect(lastReply()).toMatch(/Rejudged.*twice: Accepted/s);
  expect(gradesIn(course)).toMatchObject([
    { sha, submittedAt: "2026-03-02T20:00:00.000Z", rejudge: null },
    { sha, submittedAt: "2026-03-02T20:00:00.000Z", rejudge: { by: "teacher", reason: "noisy runner" } },
  ]);
  expect(commentsOn(course, 1)).toHaveLength(1);
});

test("an ordinary comment costs no call", async () => {
  expect(await runStep(github, commentOn(course, 1, ADA, "Thanks!"))).toMatchObject({
    exitCode: 0,
    calls: [],
  });
});
