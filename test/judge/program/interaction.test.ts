import { describe, expect, test } from "vitest";
import { judged, script } from "../../support/judging.ts";
import { cProgram, DOUBLES, doublingProblem } from "../../support/packages.ts";

const problemOf = (type: string, body: string, limits = "") =>
  doublingProblem(
    script("output_validator", body),
    `type: ${type}\nlimits: { time_limit: 0.5, time_resolution: 0.5, ${limits} }`,
  );
const ASK = 'cat "$1"; read got; [ "$got" = $((2 * $(cat "$1"))) ] || exit 43';
const ONE_AT_A_TIME = { jobs: 1 };

describe("an interaction", () => {
  const problem = problemOf("interactive", `${ASK}; exit 42`);
  const reply = (text: string) => `puts("${text}"); fflush(stdout);`;
  const AWAIT_END = "while (getchar() != EOF) {}";

  test.each([
    ["AC", "a right reply", DOUBLES],
    ["WA", "a wrong reply", cProgram(reply("5"))],
    ["WA", "a crash that the rejection causes", cProgram(`${reply("5")} ${AWAIT_END} abort();`)],
    [
      "WA",
      "spinning after the rejection",
      cProgram(`${reply("5")} ${AWAIT_END} for (volatile int i = 0;; i++) {}`),
    ],
    ["RTE", "a crash that causes the rejection", cProgram("abort();")],
    ["RTE", "a crash after acceptance", cProgram(`${reply("4")} ${AWAIT_END} abort();`)],
    ["TLE", "spinning before the reply", cProgram("for (volatile int i = 0;; i++) {}")],
  ])("gives %s for %s", async (verdict, _what, source) => {
    expect((await judged(problem, source, ONE_AT_A_TIME)).verdict).toBe(verdict);
  });

  test("tells a program that does not flush to do so, and keeps even a sample's input hidden", async () => {
    const { cases } = await judged(problem, cProgram(`puts("4"); ${AWAIT_END}`), ONE_AT_A_TIME);
    expect(cases).toMatchObject([
      { verdict: "TLE", explanation: expect.stringMatching(/Flush/), sample: { input: "" } },
    ]);
  });

  test("lets the program read to the end of its input, once the validator has closed its output", async () => {
    const closes = `${ASK.replace("; read", "; exec >&-; read")}; exit 42`;
    const source = cProgram(
      `long n; if (scanf("%ld", &n) != 1) abort(); ${AWAIT_END} printf("%ld\\n", 2 * n);`,
    );
    expect((await judged(problemOf("interactive", closes), source, ONE_AT_A_TIME)).verdict).toBe("AC");
  });

  test("lets the validator read to the end, once the program has put /dev/null in place of its output", async () => {
    const readsAll = 'cat "$1"; [ "$(cat)" = $((2 * $(cat "$1"))) ] || exit 43; exit 42';
    // As Java's System.out.close() does.
    const close = 'if (!freopen("/dev/null", "w", stdout)) abort();';
    const source = cProgram(
      `long n; if (scanf("%ld", &n) != 1) abort(); printf("%ld\\n", 2 * n); ${close} ${AWAIT_END}`,
    );
    expect((await judged(problemOf("interactive", readsAll), source, ONE_AT_A_TIME)).verdict).toBe("AC");
  });

  test("does not charge the program for a validator that thinks for long", async () => {
    const think = `[ $(cat "$1") = 2 ] && timeout 2.2 sh -c 'while :; do :; done'`;
    expect((await judged(problemOf("interactive", `${think}; ${ASK}; exit 42`), DOUBLES)).verdict).toBe("AC");
  });

  test("is a judge error when the validator crashes", async () => {
    expect((await judged(problemOf("interactive", "kill -SEGV $$"), DOUBLES)).verdict).toBe("JE");
  });
});

describe("passes", () => {
  const NEXT =
    'echo $got >> "$3judgemessage.txt"; [ $(wc -l < "$3judgemessage.txt") -lt 3 ] && echo $got > "$3nextpass.in"; exit 42';

  test.each([
    ["multi-pass", `read got; [ "$got" = $((2 * $(cat "$1"))) ] || exit 43; ${NEXT}`],
    ["[interactive, multi-pass]", `${ASK}; ${NEXT}`],
  ])("of a %s problem get the new input, and keep the other feedback", async (type, body) => {
    const { verdict, runs } = await judged(problemOf(type, body, "validation_passes: 3"), DOUBLES);
    expect([verdict, runs[1].staffOnly.judgeMessage]).toEqual(["AC", "42\n84\n168"]);
  });

  test.each([
    [`read got; ${NEXT}`, /more than 2 passes/],
    ['echo 1 > "$3nextpass.in"; exit 43', /and yet rejected/],
  ])("end in a judge error when the validator breaks the rules (%#)", async (body, error) => {
    expect(await judged(problemOf("multi-pass", body), DOUBLES)).toMatchObject({
      verdict: "JE",
      error: expect.stringMatching(error),
    });
  });

  test("share no files, even where the program may write them", async () => {
    const problem = doublingProblem(
      script("output_validator", `read got; [ "$got" = new ] || exit 43; ${NEXT}`),
      "type: multi-pass\nallow_file_writing: true\nlimits: { time_limit: 2, validation_passes: 3 }",
    );
    const source = cProgram('puts(fopen("note", "r") ? "old" : "new"); return !fopen("note", "w");');
    expect((await judged(problem, source)).verdict).toBe("AC");
  });
});
