import { afterEach, expect, test } from "vitest";
import { connectToGitHub } from "../../src/github/client.ts";
import { type Comment, putComment } from "../../src/github/comment.ts";
import { ADA, commentsOn } from "../support/github/course.ts";
import { openPull } from "../support/github/events.ts";
import { github, hostCourse } from "../support/github/hosting.ts";
import { primaryLimit, secondaryLimit } from "../support/github/limits.ts";
import { addComment } from "../support/github/rest.ts";
import { ACTIONS_BOT, type Interference } from "../support/github/server.ts";

const MARKER = "<!-- forkjudge:result -->\n";
const course = hostCourse({ "README.md": "" });

function newThread() {
  const { number } = openPull(course, ADA, { a: "" }).pull;
  const token = github.issueToken({ repositories: [course.name], pulls: "write" });
  const waits: string[] = [];
  const client = connectToGitHub({
    token,
    apiUrl: `${github.url}/api/v3`,
    onWait: (wait) => waits.push(wait),
  });
  const put = (markdown: string, rest: Partial<Comment> = {}) =>
    putComment(
      client,
      { repository: course.name, number },
      { topic: "result", markdown, author: ACTIONS_BOT.login, ...rest },
    );
  return { number, put, waits, bodies: () => commentsOn(course, number) };
}

function failNext(...failures: Interference[]) {
  github.interfere = () => failures.shift();
}
afterEach(() => failNext());

test("our comment is found on a later page, and a student's copy of the marker is left alone", async () => {
  const { number, put, bodies } = newThread();
  addComment(course, number, ADA, `${MARKER}Accepted, honest`);
  for (let count = 0; count < 120; count++) addComment(course, number, ADA, "Any news?");
  await put("first");
  await put("second");
  expect(bodies()).toEqual([`${MARKER}Accepted, honest`, `${MARKER}second`]);
});

test("a connection that drops after the write went through makes no second comment", async () => {
  const { put, bodies } = newThread();
  failNext("drop-after", { status: 502 });
  await put("only", { isFirst: true });
  expect(bodies()).toEqual([`${MARKER}only`]);
});

test("writers that all find no comment end with one", async () => {
  const { put, bodies } = newThread();
  await Promise.all(["a", "b", "c", "d"].map((markdown) => put(markdown)));
  expect(bodies()).toHaveLength(1);
});

test("a token that writes as someone else than was said still leaves one comment", async () => {
  const { put, bodies } = newThread();
  await put("first", { author: "someone-else" });
  await put("second", { author: "someone-else" });
  expect(bodies()).toEqual([`${MARKER}second`]);
});

test("a run that is overtaken while it waits to retry writes nothing", async () => {
  const { put, bodies } = newThread();
  await put("newer");
  failNext(undefined, { status: 500 });
  const answers = [true, false];
  expect(await put("older", { isCurrent: async () => answers.shift() ?? false })).toBe(false);
  expect(bodies()).toEqual([`${MARKER}newer`]);
});

test("both kinds of rate limit are waited out", async () => {
  const { put, bodies, waits } = newThread();
  failNext(secondaryLimit(1), primaryLimit(Date.now()));
  await put("patient");
  expect(waits).toEqual([expect.stringContaining("Waiting 1 s"), expect.stringContaining("rate limit")]);
  expect(bodies()).toEqual([`${MARKER}patient`]);
});

test.each([
  [primaryLimit(Date.now() + 3 * 3_600_000), /rate limit was reached. Re-run/],
  [{ status: 401, body: { message: "Bad credentials" } }, /wrong or has expired/],
  [{ status: 403, body: { message: "Resource not accessible by integration" } }, /`pull-requests: write`/],
])("a refusal that waiting cannot mend is explained at once (%#)", async (reply, explanation) => {
  const { put } = newThread();
  failNext(reply);
  await expect(put("never")).rejects.toThrow(explanation);
});
