import { expect, test } from "vitest";
import { doublingProblem } from "../../support/packages.ts";
import { findingsOf, legacyProblem, read, without } from "../support.ts";

test("a package that follows its format has no findings", () => {
  expect(findingsOf(doublingProblem({ "data/secret/.gitkeep": "" }))).toEqual([]);
  expect(findingsOf(legacyProblem())).toEqual([]);
});

test.each([
  [/error statement: has no statement/, without(doublingProblem(), "statement")],
  [/error input_validators: is missing/, without(doublingProblem(), "input_validators")],
  [/error submissions\/accepted: is missing/, without(doublingProblem(), "submissions")],
  [/error data\/secret: has no case/, without(doublingProblem(), "data/secret")],
  [
    /error problem.yaml: uuid is missing/,
    doublingProblem({ "problem.yaml": "problem_format_version: 2025-09\nname: A" }),
  ],
  [/error problem.yaml: unknown key colour/, doublingProblem({}, "colour: red")],
  [/source_url is not a key of the 2025-09/, doublingProblem({}, "source_url: x")],
  [/credits is not as the format wants/, doublingProblem({}, "credits: { writers: Ada }")],
  [/license: mit is not known/, doublingProblem({}, "license: MIT")],
  [/Add rights_owner/, doublingProblem({}, "license: cc0")],
  [/Set time_resolution: 0.5/, doublingProblem({}, "limits: { time_limit: 0.5 }")],
  [/statement in sv, but no name/, doublingProblem({ "statement/problem.sv.md": "" })],
  [/name is not as the format wants/, legacyProblem({ "problem.yaml": "name: { en: A }" })],
  [/uuid is not as the format wants/, legacyProblem({}, "uuid: a")],
  [/warning output_validators: is called output_validator/, doublingProblem({ "output_validators/a.c": "" })],
  [/error output_validators: is not used/, legacyProblem({ "output_validators/a.c": "" })],
  [/testdata.yaml: is called test_group.yaml/, doublingProblem({ "data/secret/testdata.yaml": "" })],
  [/max_score is ignored/, doublingProblem({ "data/secret/test_group.yaml": "max_score: 5" })],
  [
    /has no other, for which/,
    doublingProblem({ "data/secret/test_group.yaml": "input_validator_args: { other: [] }" }),
  ],
  [/error data\/secret\/2.ans: belongs to no case/, doublingProblem({ "data/secret/2.ans": "" })],
  [/2.out: is taken for the answer/, doublingProblem({ "data/secret/2.in": "", "data/secret/2.out": "" })],
  [/warning data\/1.in: is not judged/, doublingProblem({ "data/1.in": "" })],
  [/warning data\/secret\/1.in: has Windows line ends/, doublingProblem({ "data/secret/1.in": "21\r\n" })],
  [
    /acepted\/a.c matches no submission/,
    doublingProblem({ "submissions/submissions.yaml": "acepted/a.c: { authors: Ada }" }),
  ],
])("%s is reported, and judging goes on", (finding, files) => {
  expect(findingsOf(files)).toEqual([expect.stringMatching(finding)]);
  expect(read(files).cases).not.toHaveLength(0);
});
