import { describe, expect, test } from "vitest";
import { defaultGrade } from "../../src/judge/grader.ts";
import { judged, script } from "../support/judging.ts";
import { caseFiles, DOUBLES } from "../support/packages.ts";

/** Each case's answer is the shell commands that the validator runs for it. */
const VALIDATOR = 'cd "$3"; . "$2"';
const PASS = "exit 42";
const FAIL = "exit 43";
const scores = (score: string, file = "score.txt") => `echo ${score} > ${file}; exit 42`;
const multiplies = (factor: string) => scores(factor, "score_multiplier.txt");

const group = (name: string, settings: string, answers: string[], file = "test_group.yaml") =>
  Object.assign(
    settings ? { [`data/${name}/${file}`]: settings } : {},
    ...answers.map((answer, index) => caseFiles(`${name}/${index}`, "1\n", answer)),
  );

describe("a scoring problem", () => {
  const score = (groups, options = {}) =>
    judged(
      {
        "problem.yaml":
          "problem_format_version: 2025-09\nname: P\nuuid: u\ntype: scoring\nlimits: { time_limit: 2 }",
        ...script("output_validator", VALIDATOR),
        ...Object.assign({}, ...groups),
      },
      DOUBLES,
      options,
    );

  test.each([
    ["", Array(7).fill(PASS), "AC", 100],
    ["", [PASS, FAIL, multiplies("0.5"), scores("5")], "WA", 42.5],
    ["score_aggregation: min", [multiplies("0.7"), scores("60"), PASS], "AC", 60],
    ["score_aggregation: min", [PASS, FAIL], "WA", 0],
    ["score_aggregation: pass-fail\nmax_score: 7", [PASS, PASS], "AC", 7],
    ["max_score: unbounded", [scores("1e3"), scores("0.5"), FAIL], "WA", 1000.5],
  ])("aggregates its cases (%#)", async (settings, answers, verdict, total) => {
    expect(await score([group("secret", settings, answers)])).toMatchObject({ verdict, score: total });
  });

  test("gives samples no score, and goes on after one fails", async () => {
    const judgement = await score([group("sample", "", [scores("junk"), FAIL]), group("secret", "", [PASS])]);
    expect(judgement).toMatchObject({ verdict: "WA", score: 100, maxScore: 100 });
  });

  test.each([
    [false, 4],
    [true, 6],
  ])("skips a group whose requirement failed (all cases: %s)", async (allCases, runCount) => {
    const groups = [
      group("secret/a", "max_score: 20", [PASS]),
      group("secret/b", "max_score: 30", [FAIL, PASS]),
      group("secret/c", "max_score: 40\nrequire_pass: [secret/a, secret/b]", [PASS]),
      group("secret/d", "max_score: 10\nscore_aggregation: sum\nrequire_pass: secret/a", [FAIL, PASS]),
    ];
    const judgement = await score(groups, { allCases });
    expect(judgement.runs).toHaveLength(runCount);
    expect(judgement.groups.filter(({ name }) => name.startsWith("secret"))).toEqual([
      { name: "secret", verdict: "WA", score: 25, maxScore: 100 },
      { name: "secret/a", verdict: "AC", score: 20, maxScore: 20 },
      { name: "secret/b", verdict: "WA", score: 0, maxScore: 30 },
      { name: "secret/c", verdict: null, score: 0, maxScore: 40 },
      { name: "secret/d", verdict: "WA", score: 5, maxScore: 10 },
    ]);
  });

  test("shares a group's score with its static validator", async () => {
    const validator = script("static_validator", `cd "$3"; ${multiplies("0.5")}`);
    const { cases } = await score([validator, group("secret", "static_validation_score: 20", [PASS, FAIL])]);
    expect(cases.map((result) => result.score)).toEqual([10, 40, 0]);
  });

  test.each([
    ["", scores("101"), /above the case's maximum/],
    ["", scores("-1"), /not one number/],
    ["", scores("0x10"), /not one number/],
    ["", multiplies("1.5"), /above 1/],
    ["", `echo 1 > score.txt; ${multiplies("1")}`, /both/],
    ["", "echo 1 > score.txt; exit 43", /and yet rejected/],
    ["score_aggregation: pass-fail", scores("1"), /pass-fail/],
    ["max_score: unbounded", PASS, /no score.txt/],
    ["max_score: unbounded", multiplies("1"), /no max_score/],
  ])(
    "is a judge error, not a zero, when the validator breaks a rule (%#)",
    async (settings, answer, error) => {
      const judgement = await score([group("secret", settings, [answer])]);
      expect(judgement).toMatchObject({ verdict: "JE", score: null, error: expect.stringMatching(error) });
    },
  );
});

describe("a legacy scoring problem", () => {
  const legacyGroup = (name: string, settings: string, answers: string[] = []) =>
    group(name, settings, answers, "testdata.yaml");
  const score = (groups, options = {}) =>
    judged(
      {
        "problem.yaml": "type: scoring\nvalidation: custom score\n",
        ...script("output_validators/v", VALIDATOR),
        ...Object.assign({}, ...groups),
      },
      DOUBLES,
      { timeLimitMs: 2000, ...options },
    );

  test.each([false, true])("inherits settings, and accepts in part (all cases: %s)", async (allCases) => {
    const groups = [
      { "data/testdata.yaml": "on_reject: continue\ngrader_flags: ignore_sample\nrange: 0 100" },
      legacyGroup("sample", "", [FAIL]),
      legacyGroup("secret", "grader_flags: accept_if_any_accepted\naccept_score: 30"),
      legacyGroup("secret/a", "grader_flags: min", [PASS, scores("40")]),
      legacyGroup("secret/b", "grader_flags: always_accept\non_reject: break", [PASS, FAIL, PASS]),
      legacyGroup("secret/c", "grader_flags: sum", [PASS, FAIL]),
    ];
    expect(await score(groups, { allCases })).toMatchObject({ verdict: "AC", score: 60, maxScore: 100 });
  });

  test("goes on after a failed sample that is to be ignored, and lists the groups that a break skips", async () => {
    const { groups } = await score([
      { "data/testdata.yaml": "grader_flags: ignore_sample" },
      legacyGroup("sample", "", [FAIL]),
      legacyGroup("secret/a", "", [FAIL]),
      legacyGroup("secret/b", "", [PASS]),
    ]);
    expect(groups.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual([
      "sample WA",
      "secret WA",
      "secret/a WA",
      "secret/b null",
    ]);
  });

  test("asks a custom grader", async () => {
    const grader = script("graders/g", `[ "$(tr '\\n' ,)" = "AC 2.5,WA 0," ] && echo "AC $1"`);
    const secret = legacyGroup("secret", "grading: custom\ngrader_flags: '17'\non_reject: continue", [
      scores("2.5"),
      FAIL,
    ]);
    expect(await score([grader, secret])).toMatchObject({ verdict: "AC", score: 17 });
  });

  test.each([
    ["echo AC 1; exit 42", /status 42/],
    ["echo fine", /one verdict and one score/],
    ["echo AC 11", /outside its range/],
  ])("is a judge error when the grader does: %s", async (body, error) => {
    const judgement = await score([
      script("graders/g", body),
      legacyGroup("secret", "grading: custom\nrange: 0 10", [PASS]),
    ]);
    expect(judgement).toMatchObject({ verdict: "JE", error: expect.stringMatching(error) });
  });
});

test.each([
  ["", "RTE", 12],
  ["first_error avg", "WA", 3],
  ["first_error worst_error min max", "RTE", 6],
  ["always_accept min", "AC", 1],
  ["accept_if_any_accepted", "AC", 12],
  ["ignore_sample", "TLE", 3],
])("the default grader with flags '%s' gives %s %d", (flags, verdict, score) => {
  const grades = Object.entries({ WA: 1, AC: 6, RTE: 2, TLE: 3 }).map(([code, points]) => ({
    verdict: code,
    score: points,
  }));
  expect(defaultGrade(flags.split(" "), grades, "")).toEqual({ verdict, score });
});
