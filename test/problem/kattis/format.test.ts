import { describe, expect, test } from "vitest";
import { groupsOf } from "../../../src/problem/format.ts";
import { doublingProblem } from "../../support/packages.ts";
import { casesNamed, legacyProblem, namesOf, read, textsOf, without } from "../support.ts";

const VALIDATOR = { "output_validator/check.c": "" };
const rulesOf = (problem) => Object.fromEntries(groupsOf(problem.data).map(({ name, rule }) => [name, rule]));

describe("problem.yaml", () => {
  test.each([
    [
      doublingProblem(VALIDATOR, "type: [interactive, multi-pass]\nlimits: { validation_passes: 5 }"),
      { interactive: true, maxPasses: 5 },
    ],
    [doublingProblem(VALIDATOR, "type: pass-fail multi-pass"), { interactive: false, maxPasses: 2 }],
    [
      doublingProblem({}, "type: submit-answer\nallow_file_writing: true"),
      { submitAnswer: true, mayWriteFiles: true },
    ],
    [
      legacyProblem({ "output_validators/a.c": "" }, "validation: custom interactive"),
      { interactive: true, maxPasses: 1 },
    ],
  ])("gives the type (%#)", (files, task) => {
    expect(read(files).task).toMatchObject(task);
  });

  test("each version has its own margins", () => {
    expect(read(legacyProblem({}, "limits:\n")).limits.timeMargins).toEqual({
      acceptedToLimit: 5,
      limitToTooSlow: 2,
      resolutionMs: 1000,
    });
    expect(read(doublingProblem({}, "limits: { time_resolution: 0.1 }")).limits.timeMargins).toEqual({
      acceptedToLimit: 2,
      limitToTooSlow: 1.5,
      resolutionMs: 100,
    });
  });

  test.each([{ ".timelimit": "1.5\r\n" }, { "domjudge-problem.ini": "color=red\ntimelimit='1.5'\n" }])(
    "the time limit may be in %j",
    (files) => {
      expect(read(legacyProblem(files)).limits.time).toEqual({ kind: "stated", ms: 1500 });
    },
  );

  test.each([
    ["limits: { time_limt: 1 }", /problem\.yaml:4:11: unknown key time_limt\. Did you mean time_limit\?/],
    ["limits: { memory: lots }", /limits\.memory/],
    ["limits: [", /Mend the YAML/],
    ["type: scorring", /Did you mean scoring\?/],
    ["type: [pass-fail, scoring]", /cannot be both/],
    ["type: interactive", /output_validator: is missing/],
  ])("%s is refused", (metadata, message) => {
    expect(() => read(doublingProblem({}, metadata))).toThrow(message);
  });

  test("a number may be in quotes", () => {
    const { limits } = read(
      doublingProblem(
        { "grading.yaml": "limits: { code: '9' }" },
        "limits: { time_limit: '1.5', memory: '64' }",
      ),
    );
    expect(limits).toMatchObject({ time: { ms: 1500 }, memoryMiB: 64, codeKiB: 9 });
  });

  test("keys that cannot change a verdict do not stop judging", () => {
    expect(read(doublingProblem({}, "licence: mine\nverified: yes\ncredits: 7")).findings).toHaveLength(2);
  });
});

describe("cases", () => {
  test("are ordered by name without the extension", () => {
    const { cases } = read(
      doublingProblem(casesNamed("secret/2", "secret/10", "secret/a-b", "secret/a", "secret/B")),
    );
    expect(namesOf(cases).slice(1)).toEqual(
      ["1", "10", "2", "B", "a", "a-b"].map((name) => `secret/${name}`),
    );
  });

  test("a name outside the allowed pattern counts as absent", () => {
    const problem = read(doublingProblem(casesNamed("secret/-1", "secret/a b")));
    expect(problem.cases).toHaveLength(2);
    expect(problem.findings.map(({ severity }) => severity)).toEqual(Array(4).fill("warning"));
  });

  test("take their settings from the group, unless they have their own", () => {
    const { cases } = read(
      doublingProblem({
        ...casesNamed("secret/2"),
        "data/secret/test_group.yaml":
          "args: [007]\noutput_validator_args: [float_tolerance, 1e-6]\ninput_validator_args: { format: [-w] }",
        "data/secret/2.yaml": "args: []\nfull_feedback: true\nhint: Think of zero",
        "data/secret/2.files/deep/extra.in": "",
      }),
    );
    expect(cases.slice(1)).toMatchObject([
      {
        args: ["007"],
        outputValidatorArgs: ["float_tolerance", "1e-6"],
        inputValidatorArgs: { format: ["-w"] },
        isSample: false,
      },
      { args: [], outputValidatorArgs: ["float_tolerance", "1e-6"], isSample: true, hint: "Think of zero" },
    ]);
    expect([...cases[2].files.keys()]).toEqual(["deep/extra.in"]);
  });

  test("those that try the validators are not judged", () => {
    const problem = read(
      doublingProblem({
        "data/invalid_inputs/a.in": "",
        "data/bad/b.in": "",
        ...casesNamed("invalid_output/c"),
        "data/invalid_output/c.out": "",
      }),
    );
    expect(problem.cases).toHaveLength(2);
    expect(problem.validatorTests.map(({ kind, testCase }) => `${kind} ${testCase.name}`)).toEqual([
      "invalid-input bad/b",
      "invalid-input invalid_inputs/a",
      "invalid-output invalid_output/c",
      "valid-output sample/1",
    ]);
  });

  test("samples alone can be judged, but no case at all cannot", () => {
    expect(read(without(doublingProblem(), "data/secret")).cases).toHaveLength(1);
    expect(() => read(without(doublingProblem(), "data"))).toThrow(/data\/secret: has no case/);
  });
});

describe("groups", () => {
  const scoring = (easy: string, hard: string, file = "test_group.yaml") =>
    read({
      ...without(doublingProblem({}, "type: scoring"), "data/secret"),
      ...casesNamed("secret/easy/1", "secret/easy/more/1", "secret/hard/1"),
      [`data/secret/easy/${file}`]: easy,
      [`data/secret/hard/${file}`]: hard,
    });

  test("of 2025-09 are the folders in secret that have a test_group.yaml", () => {
    const problem = scoring(
      "max_score: 30",
      "max_score: 70\nscore_aggregation: min\nrequire_pass: [sample, secret/easy]",
    );
    expect(
      Object.entries(rulesOf(problem)).map(([name, rule]) => `${name} ${rule.aggregation} ${rule.maxScore}`),
    ).toEqual([
      " sum 100",
      "sample unscored null",
      "secret sum 100",
      "secret/easy pass-fail 30",
      "secret/hard min 70",
    ]);
    expect(groupsOf(problem.data).at(-1).requirePass).toEqual(["sample", "secret/easy"]);
  });

  test("may be written as a draft did", () => {
    const problem = scoring(
      "scoring: { score: 30, aggregation: min }",
      "scoring: { score: 70 }",
      "testdata.yaml",
    );
    expect(rulesOf(problem)["secret/easy"]).toMatchObject({ aggregation: "min", maxScore: 30 });
  });

  test("must say what they are worth, and require only earlier ones", () => {
    expect(() => scoring("", "max_score: 70")).toThrow(/easy\/test_group\.yaml: does not say what passing/);
    expect(() => scoring("max_score: 30\nrequire_pass: secret/hard", "max_score: 70")).toThrow(
      /not an earlier group/,
    );
  });

  test("of the legacy format inherit testdata.yaml key by key", () => {
    const problem = read(
      legacyProblem(
        {
          ...casesNamed("secret/a/b/1"),
          "data/testdata.yaml": "on_reject: continue\ngrader_flags: ignore_sample min\nrange: 0 +inf",
          "data/secret/a/testdata.yaml": "accept_score: '25'\noutput_validator_flags: float_tolerance 1e-3",
          "data/secret/a/b/testdata.yaml": "on_reject: break",
        },
        "type: scoring\nvalidator_flags: case_sensitive\ngrading: { objective: min }",
      ),
    );
    expect(problem.scoring).toEqual({ objective: "min" });
    expect(rulesOf(problem)).toMatchObject({
      "": { flags: ["ignore_sample", "min"], acceptScore: 1 },
      "secret/a": { onReject: "continue" },
      "secret/a/b": { onReject: "break", flags: ["min"], acceptScore: 25, range: { min: 0, max: Infinity } },
    });
    expect(problem.cases.at(-1).outputValidatorArgs).toEqual(["case_sensitive", "float_tolerance", "1e-3"]);
  });

  test("need the programs that they call for", () => {
    expect(() => read(legacyProblem({ "data/testdata.yaml": "grading: custom" }, "type: scoring"))).toThrow(
      /graders: is missing/,
    );
    expect(() =>
      read(doublingProblem({ "data/secret/test_group.yaml": "static_validation_score: pass-fail" })),
    ).toThrow(/static_validator: is missing/);
  });
});

describe("programs", () => {
  test.each([
    [doublingProblem({ "output_validator/a.c": "", "output_validator/a.h": "" }), [["a.c", "a.h"]]],
    [doublingProblem({ "output_validator/inner/a.c": "" }), [["a.c"]]],
    [
      legacyProblem(
        { "output_validators/a.c": "", "output_validators/b/b.py": "", "output_validators/lib.h": "" },
        "validation: custom",
      ),
      [["a.c", "lib.h"], ["b.py"]],
    ],
    [legacyProblem({ "output_validators/a.c": "" }), []],
  ])("output validators are found in each layout (%#)", (files, expected) => {
    expect(read(files).task.outputValidators.map((program) => Object.keys(textsOf(program)))).toEqual(
      expected,
    );
  });

  test("constants are filled in as typed, where they are defined", () => {
    const text = "{{n}} {{n.tex}} {{eps.value}} {{other}} {{constructor}}";
    const problem = read(
      doublingProblem(
        {
          "include/default/a.txt": text,
          "statement/problem.en.md": text,
          "data/secret/test_group.yaml": "args: [{{n}}]",
        },
        "constants: { n: { value: 1000, tex: 10³ }, eps: 1.0e-6 }",
      ),
    );
    const filled = "1000 10³ 1.0e-6 {{other}} {{constructor}}";
    expect(textsOf(problem.task.includes.default)).toEqual({ "a.txt": filled });
    expect(problem.statement.readText()).toBe(filled);
    expect(problem.cases[1].args).toEqual(["1000"]);
  });
});

describe("example submissions", () => {
  const demandsOf = (files, name: string) =>
    read({ ...files, [`submissions/${name}`]: "" })
      .examples.find((example) => example.name === `submissions/${name}`)
      .expectations.map(
        ({ cases, permitted, required, timeLimitBound }) =>
          `${cases.length}: ${permitted} / ${required} / ${timeLimitBound}`,
      );

  test.each([
    ["wrong_answer", "AC,WA / WA / lower", "AC,WA / WA / null"],
    ["time_limit_exceeded", "AC,TLE / TLE / upper", "AC,WA,TLE / TLE / upper"],
    ["runtime_error", "AC,RTE / RTE / lower", "null / RTE / null"],
    ["brute_force", "AC,RTE,TLE / RTE,TLE / null", "AC,RTE,TLE / RTE,TLE / null"],
  ])("%s means one thing in 2025-09 and another in the legacy format", (folder, current, legacy) => {
    expect(demandsOf(doublingProblem(), `${folder}/a.c`)).toEqual([`2: ${current}`]);
    expect(demandsOf(legacyProblem(), `${folder}/a.c`)).toEqual([`2: ${legacy}`]);
  });

  test.each([
    ["wrong_answer: { permitted: [WA, TLE] }", ["2: WA,TLE / WA / null"]],
    ["wrong_answer: { use_for_time_limit: false }", ["2: AC,WA / WA / null"]],
    ["wrong_answer/*: { required: [AC] }", ["2: AC,WA / WA / lower", "2: null / AC / null"]],
    [
      "'*/{a,b}.c': { secret/*: { use_for_time_limit: upper } }",
      ["2: AC,WA / WA / lower", "1: null / TLE / upper"],
    ],
  ])("submissions.yaml: %s", (yaml, demands) => {
    expect(demandsOf(doublingProblem({ "submissions/submissions.yaml": yaml }), "wrong_answer/a.c")).toEqual(
      demands,
    );
  });

  test("a folder is one submission, whose language and entry point can be named", () => {
    const { examples, benchmark } = read(
      doublingProblem({
        "submissions/accepted/app/main.py": "",
        "submissions/accepted/app/lib.py": "",
        "submissions/submissions.yaml":
          "accepted/app: { language: python3, entrypoint: main.py, authors: Ada }",
      }),
    );
    expect(examples[0]).toMatchObject({
      name: "submissions/accepted/app",
      language: "python3",
      entryPoint: "main.py",
      isAccepted: true,
    });
    expect(benchmark.reference.name).toBe("submissions/accepted/twice.c");
  });
});
