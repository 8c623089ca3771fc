import { expect, test } from "vitest";
import { findingsOf, functionProblem, namesOf, read, textsOf, without } from "../support.ts";

test("a problem is read as it is, with its samples first and its challenge codes in natural order", () => {
  const problem = read(
    functionProblem({
      "solutions/f10.cpp": "",
      "solutions/f2.cpp": "",
      "inputs/user_input.json": "{}",
      "inputs/très grand.JSON": "{}",
    }),
  );
  expect(problem).toMatchObject({ title: "Squares", task: { kind: "function", isContest: false } });
  expect(namesOf(problem.cases)).toEqual(["small", "large", "très grand"]);
  expect(problem.benchmark.reference.name).toBe("solutions/reference.cpp");
  expect(namesOf(problem.benchmark.tiers)).toEqual(["solutions/f2.cpp", "solutions/f10.cpp"]);
});

test("no input is a sample unless grading.yaml says so", () => {
  const files = without(functionProblem(), "grading.yaml");
  expect(read(files).cases.some(({ isSample }) => isSample)).toBe(false);
  expect(findingsOf(files)).toEqual([expect.stringMatching(/^warning grading.yaml: names no sample/)]);
});

test.each([
  ["a Python literal", "{'title': 'Carrés', 'public': True}"],
  ["JSON with tabs", '{\n\t"title":\t"Carr\\u00e9s"\n}'],
  ["UTF-16", Buffer.from('\uFEFF{"title": "Carrés"}', "utf16le")],
])("SPEC.json may be %s", (_, spec) => {
  expect(read(functionProblem({ "SPEC.json": spec })).title).toBe("Carrés");
});

test("a broken SPEC.json costs only the title", () => {
  expect(read(functionProblem({ "SPEC.json": '{"title": ' }), { name: "squares" })).toMatchObject({
    title: "squares",
    findings: [{ file: "SPEC.json", line: 1 }],
  });
});

test("each side gets the files that it includes, and students never the checker's", () => {
  const { task, benchmark } = read(
    functionProblem({
      "solution.hpp": '#include "lib/types.hpp"\n',
      "lib/types.hpp": "",
      "input.hpp": '#include "oracle.hpp"\n',
      "oracle.hpp": "",
      "oracle.cpp": "",
      "driver.cpp": "",
      "solutions/reference.cpp": '#include "solution.hpp"\n#include "tricks.h"\n',
      "solutions/tricks.h": "",
    }),
  );
  const filesOf = (program) => Object.keys(textsOf(program));
  expect(filesOf(task.interface)).toEqual(["lib/types.hpp", "solution.hpp"]);
  expect(filesOf(task.harness)).toEqual([
    "input.hpp",
    "inputschema.cpp",
    "lib/types.hpp",
    "oracle.cpp",
    "oracle.hpp",
    "solution.hpp",
  ]);
  expect(filesOf(benchmark.reference)).toEqual(["reference.cpp", "tricks.h"]);
});

test("a first-generation problem is told what to convert", () => {
  expect(() => read({ "SPEC.json": "{}", "driver.cpp": "", "solution.hpp": "", "solution.cpp": "" })).toThrow(
    /first generation.*ProblemInput in input\.hpp/,
  );
});

test("the contest variant's manifests choose the inputs, and those without their data are left out", () => {
  const item = (name: string) => ({ input_target: `${name}.json`, data_files: [`${name}.bin`] });
  const problem = read(
    functionProblem({
      "inputs/roads.json": "{}",
      "inputs/INPUT_MANIFEST": JSON.stringify({
        submit_targets: ["roads", "large"],
        default_cilksan_target: "small",
        default_cilkscale_target: "large",
      }),
      "data/data_manifest.json": JSON.stringify({ manifest_items: [item("roads"), item("large")] }),
      "data/large.bin": "",
    }),
  );
  expect(problem).toMatchObject({
    task: { isContest: true },
    workSpanCase: { name: "large" },
    findings: [{ file: "inputs/roads.json" }],
  });
  expect([problem.cases, problem.benchmark.cases, problem.races.cases].map(namesOf)).toEqual([
    ["small", "large"],
    ["large"],
    ["small"],
  ]);
  expect([...problem.task.dataFiles.keys()]).toEqual(["large.bin"]);
});
