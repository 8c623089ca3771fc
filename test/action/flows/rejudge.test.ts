import { expect, test } from "vitest";
import { ADA, BOB, commentsOn, courseWith, gradesIn, TEACHER } from "../../support/github/course.ts";
import { dispatch, editDefaultBranch } from "../../support/github/events.ts";
import { github, hostCourse, UNTIMED } from "../../support/github/hosting.ts";
import { runStep } from "../../support/github/runner.ts";
import { HARDER_CASE, NARROW, submit } from "../../support/github/versions.ts";

test("one job can rejudge the course, and a locked pull request keeps nobody else from being told", async () => {
  const course = hostCourse(courseWith());
  const [locked, open] = [await submit(course, NARROW, ADA), await submit(course, NARROW, BOB)];
  editDefaultBranch(course, HARDER_CASE);
  github.interfere = ({ method, url }) =>
    method === "POST" && url.pathname.endsWith(`/issues/${locked}/comments`)
      ? { status: 403, body: { message: "Unable to create comment because issue is locked." } }
      : undefined;
  const step = await runStep(github, dispatch(course, TEACHER), {
    inputs: { ...UNTIMED.inputs, rejudge: "*" },
  });

  expect(step).toMatchObject({ exitCode: 2, log: expect.stringContaining("1 student could not be told") });
  expect(gradesIn(course).map(({ result }) => result.verdict)).toEqual(["AC", "AC", "WA", "WA"]);
  expect(commentsOn(course, open, "rejudge")).toEqual([expect.stringContaining("Wrong answer on secret/17")]);
});

test("a plan for more shards than a matrix takes is refused", async () => {
  const inputs = { mode: "plan", rejudge: "*", shards: "257", shard: "4/3" };
  const { exitCode, log } = await runStep(github, dispatch(hostCourse({}), TEACHER), { inputs });
  expect(exitCode).toBe(2);
  expect(log).toMatch(/from 1 to 256.*Write it as 2\/3/s);
});
