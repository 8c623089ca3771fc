import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../support/folders.ts";
import { judged, script } from "../../support/judging.ts";
import { caseFiles, cProgram, DOUBLES, doublingProblem } from "../../support/packages.ts";

const validatedBy = (body: string, metadata?: string) =>
  doublingProblem(script("output_validator", body), metadata);
const SAME = 'read got; [ "$got" = "$(cat "$2")" ] && exit 42; exit 43';
const WRONG = cProgram('puts("5");');

describe("a custom output validator", () => {
  const inC = cProgram('long got; return scanf("%ld", &got) == 1 && got % 2 == 0 ? 42 : 43;');

  test.each([
    ["a C file", { "output_validator/even.c": inC }],
    [
      "a Python folder",
      {
        "output_validator/__init__.py": "",
        "output_validator/codes.py": "YES, NO = 42, 43",
        "output_validator/__main__.py": "from codes import *\nexit(NO if int(input()) % 2 else YES)",
      },
    ],
    [
      "a build script",
      { "output_validator/even.c": inC, "output_validator/build": "#!/bin/sh\ncc even.c -o run\n" },
    ],
    ["a run script saved on Windows", { "output_validator/run": `\uFEFF#!/bin/sh\r\n${SAME}\r\n` }],
  ])("decides as %s", async (_form, files) => {
    expect((await judged(doublingProblem(files), DOUBLES)).verdict).toBe("AC");
    expect((await judged(doublingProblem(files), WRONG)).verdict).toBe("WA");
  });

  test("gets the input, the answer, a feedback folder and its arguments, among the submission's files", async () => {
    const problem = {
      ...validatedBy('echo $(cat "$1" "$2" -) "$4" $(ls) > "$3judgemessage.txt"; exit 42'),
      "data/secret/1.yaml": "output_validator_args: [two words]",
    };
    expect((await judged(problem, DOUBLES)).runs[1].staffOnly.judgeMessage).toBe(
      "21 42 42 two words a.out solution.c",
    );
  });

  test("speaks to the student by teammessage.txt, and to staff by judgemessage.txt", async () => {
    const problem = validatedBy(
      '[ $(cat "$1") = 2 ] && exit 42; echo Too low > "$3teammessage.txt"; echo private > "$3judgemessage.txt"; exit 43',
    );
    const { cases, runs } = await judged({ ...problem, "data/secret/1.yaml": "hint: Try 21" }, DOUBLES);
    expect(cases[1]).toMatchObject({ verdict: "WA", message: "Too low\nTry 21" });
    expect(JSON.stringify(cases)).not.toContain("private");
    expect(runs[1].staffOnly.judgeMessage).toBe("private");
  });

  test.each([
    ["echo private >&2; exit 0", /other than 42 or 43/],
    ["kill -SEGV $$", /crashed/],
    ["while :; do :; done", /time limit/],
    ['head -c 2000000 /dev/zero > "$3big"; exit 42', /output limit/],
  ])("is a judge error when it does: %s", async (body, error) => {
    const problem = validatedBy(body, "limits: { time_limit: 2, validation_time: 1, validation_output: 1 }");
    const judgement = await judged(problem, DOUBLES, { jobs: 1 });
    expect(judgement).toMatchObject({ verdict: "JE", error: expect.stringMatching(error) });
    expect(JSON.stringify([judgement.error, judgement.cases])).not.toContain("private");
  });

  test("that is a script imports its own Python modules, never the submission's", async () => {
    const problem = {
      ...validatedBy("exec python3 -c 'import verdict, random; exit(verdict.CODE)'"),
      "output_validator/verdict.py": "CODE = 43",
    };
    expect(
      (await judged(problem, { "random.py": 'exit(0 if __name__ == "__main__" else 42)' })).verdict,
    ).toBe("WA");
  });

  test("that does not build is a set-up error, whose log is for staff", async () => {
    const error = await judged(doublingProblem({ "output_validator/v.c": "private" }), DOUBLES).catch(
      (thrown) => thrown,
    );
    expect(error).toMatchObject({ name: "SetupError", cause: expect.stringContaining("private") });
    expect(error.message).toMatch(/^The problem's output_validator does not build\.(?!.*private)/s);
  });

  test("is one of several in a legacy package, and all must accept", async () => {
    const legacy = (second: string) => ({
      "problem.yaml": "validation: custom\n",
      ...caseFiles("secret/1", "1\n", "2\n"),
      ...script("output_validators/a", "exit 42"),
      ...script("output_validators/b", second),
    });
    expect((await judged(legacy(SAME), DOUBLES, { timeLimitMs: 2000 })).verdict).toBe("AC");
    expect((await judged(legacy("exit 43"), DOUBLES, { timeLimitMs: 2000 })).verdict).toBe("WA");
  });

  test.each([
    ["a", "AC"],
    ["b", "WA"],
    ["{ name: b, flags: lenient }", "AC"],
  ])("is the only one to run where a legacy group names it: %s", async (choice, verdict) => {
    const problem = {
      "problem.yaml": "validation: custom\n",
      "data/secret/testdata.yaml": `output_validator_flags: ${choice}`,
      ...caseFiles("secret/1", "1\n", "2\n"),
      ...script("output_validators/a", '[ -z "$4" ] && exit 42; exit 43'),
      ...script("output_validators/b", '[ "$4" = lenient ] && exit 42; exit 43'),
    };
    expect((await judged(problem, DOUBLES, { timeLimitMs: 2000 })).verdict).toBe(verdict);
  });
});

describe("a static validator", () => {
  const problem = doublingProblem({
    ...script(
      "static_validator",
      '[ "$1" = c ] || exit 1; grep -q "$4" "$2" || exit 42; echo "No $4" > "$3teammessage.txt"; exit 43',
    ),
    "data/secret/test_group.yaml": "static_validation_score: pass-fail\nstatic_validator_args: [goto]",
  });

  test("is a case of its group", async () => {
    const { verdict, cases } = await judged(problem, DOUBLES);
    expect([verdict, ...cases.map(({ name }) => name)]).toEqual([
      "AC",
      "sample/1",
      "secret/static-validation",
      "secret/1",
    ]);
  });

  test("rejects a right program", async () => {
    const { verdict, cases } = await judged(problem, `${DOUBLES}// goto\n`);
    expect([verdict, cases.at(-1)?.message]).toEqual(["WA", "No goto"]);
  });
});

describe("a visualizer", () => {
  const draws = script(
    "output_visualizer",
    'cat > "$3teamimage.svg"; cat "$2" > "$3judgeimage.svg"; echo 1 > "$3score.txt"',
  );

  test.each([
    ["student", ["sample/1/teamimage.svg"]],
    [
      "staff",
      [
        "sample/1/judgeimage.svg",
        "sample/1/teamimage.svg",
        "secret/1/judgeimage.svg",
        "secret/1/teamimage.svg",
      ],
    ],
  ])("draws for %s", async (audience, expected) => {
    const folder = folderWith();
    const { cases } = await judged(doublingProblem(draws), DOUBLES, { pictures: { folder, audience } });
    expect(cases.flatMap(({ pictures = [] }) => pictures.map((path) => relative(folder, path)))).toEqual(
      expected,
    );
    expect(readFileSync(`${folder}/sample/1/teamimage.svg`, "utf8")).toBe("4\n");
  });

  test.each([script("output_visualizer", "kill -SEGV $$"), { "output_visualizer/v.c": "broken" }])(
    "changes no verdict by failing (%#)",
    async (files) => {
      const pictures = { folder: folderWith(), audience: "staff" };
      expect((await judged(doublingProblem(files), DOUBLES, { pictures })).verdict).toBe("AC");
    },
  );
});
