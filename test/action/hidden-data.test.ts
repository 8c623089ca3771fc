import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hashesOf } from "../../src/problem/identity.ts";
import { readProblem } from "../../src/problem/read.ts";
import { folderWith } from "../support/folders.ts";
import {
  ADA,
  BOB,
  courseWith,
  doubling,
  gradesIn,
  program,
  RIGHT,
  solution,
} from "../support/github/course.ts";
import { type Event, openPull, schedule } from "../support/github/events.ts";
import { github, hostCourse } from "../support/github/hosting.ts";
import { runStep } from "../support/github/runner.ts";

const MARKER = "quince7391";
const HIDDEN = {
  "problems/twice/data/secret/2.in": `5000 ${MARKER}\n`,
  "problems/twice/data/secret/2.ans": `10000 ${MARKER}\n`,
};

/** Right on the public cases. On the hidden one it repeats its input on both streams, and then does `ending`. */
const parrot = (ending: string) =>
  program(`char word[99];
  if (scanf("%98s", word) != 1) return printf("%ld\\n", 2 * n) < 0;
  printf("%s\\n", word);
  fprintf(stderr, "%s\\n", word);
  ${ending}`);

function textsIn(folder: string): string[] {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return entries.map((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8"));
}

/** Gives all that a student could read afterwards. */
async function grade(event: Event, hidden: Record<string, string>) {
  const [artifact, site] = [folderWith(), folderWith()];
  const shared = { benchmark: "false", "handoff-path": artifact };
  const judge = await runStep(github, event, { runId: 1, inputs: { ...shared, ...hidden, mode: "judge" } });
  const publish = await runStep(github, event, { runId: 1, inputs: { ...shared, mode: "publish" } });
  await runStep(github, schedule(event.repository), { inputs: { mode: "site", "site-path": site } });
  expect(readdirSync(site)).toContain("index.html");
  const { bare, comments } = event.repository;
  const objects = bare.git("cat-file", "--batch-all-objects", "--batch");
  return JSON.stringify([judge, publish, comments, objects, textsIn(artifact), textsIn(site)]);
}

test("from a private repository it decides the verdict, and none of it reaches anything a student can read", async () => {
  const course = hostCourse(courseWith());
  const { name } = hostCourse(HIDDEN, { isPrivate: true });
  const token = github.issueToken({ repositories: [name], contents: "read" });
  const event = openPull(course, ADA, solution(ADA, parrot("return 0;")));
  const readable = await grade(event, { "hidden-repository": name, "hidden-token": token });

  expect(gradesIn(course)).toMatchObject([{ course: { hasHiddenData: true }, result: { verdict: "WA" } }]);
  expect(readable).toContain("secret/2");
  expect(readable).not.toContain(MARKER);
});

test("from a folder it counts in the hash, and a crash tells nothing of it", async () => {
  const course = hostCourse(courseWith());
  const event = openPull(course, BOB, solution(BOB, parrot("return word[0];")));
  const readable = await grade(event, { "hidden-path": folderWith(HIDDEN) });

  const open = hashesOf(readProblem(folderWith(doubling(""))));
  const [secret] = gradesIn(course).map(({ result }) => result);
  expect(secret?.verdict).toBe("RTE");
  expect(secret?.problem.judgingHash).not.toBe(open.judgingHash);
  expect(readable).not.toContain(MARKER);
  expect(secret?.cases.at(-1)?.explanation).not.toContain(String(MARKER.charCodeAt(0)));
});

test.each([
  ["cannot be fetched", () => ({ "hidden-repository": "school/absent" }), /hidden-token/],
  ["is an empty folder", () => ({ "hidden-path": folderWith() }), /no hidden data/],
  [
    "is malformed",
    () => ({ "hidden-path": folderWith({ "problems/twice/grading.yaml": `${MARKER}: [\n` }) }),
    /cannot be read with its hidden data/,
  ],
])(
  "when it %s, that is a judge error, not a grade on the public cases",
  async (_name, hidden, explanation) => {
    const event = openPull(hostCourse(courseWith()), ADA, solution(ADA, RIGHT));
    const step = await runStep(github, event, { inputs: { mode: "judge", ...hidden() } });

    expect(step).toMatchObject({
      exitCode: 2,
      outputs: { verdict: "JE" },
      summary: expect.stringMatching(explanation),
    });
    expect(JSON.stringify(step)).not.toContain(MARKER);
  },
);
