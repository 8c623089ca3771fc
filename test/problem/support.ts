import { inspectProblem } from "../../src/problem/inspect.ts";
import { type ReadOptions, readProblem } from "../../src/problem/read.ts";
import { type Files, folderWith } from "../support/folders.ts";
import { caseFiles, DOUBLES } from "../support/packages.ts";

export const read = (files: Files, options?: ReadOptions) => readProblem(folderWith(files), options);

export const findingsOf = (files: Files) =>
  inspectProblem(folderWith(files)).findings.map(
    ({ severity, file, message }) => `${severity} ${file}: ${message}`,
  );

export const namesOf = (items: readonly { name: string }[]) => items.map(({ name }) => name);

export const textsOf = (program) =>
  Object.fromEntries(program.readSources().map(({ path, bytes }) => [path, Buffer.from(bytes).toString()]));

export const without = (files: Files, prefix: string): Files =>
  Object.fromEntries(Object.entries(files).filter(([path]) => !path.startsWith(prefix)));

/** Cases whose contents all differ. */
export const casesNamed = (...names: string[]): Files =>
  Object.assign({}, ...names.map((name) => caseFiles(name, `${name}\n`, "0\n")));

export const legacyProblem = (files: Files = {}, metadata = ""): Files => ({
  "problem.yaml": `name: Twice\n${metadata}`,
  "problem_statement/problem.en.tex": "\\problemname{Twice}\n",
  "input_validators/format.ctd": "INT(0, 1000000) NEWLINE\n",
  "submissions/accepted/twice.c": DOUBLES,
  ...caseFiles("sample/1", "2\n", "4\n"),
  ...caseFiles("secret/1", "21\n", "42\n"),
  ...files,
});

/** Enough to be read. It is never built. */
export const functionProblem = (files: Files = {}): Files => ({
  "SPEC.json": '{"title": "Squares", "short_description": "Square it"}\n',
  "README.md": "Return the square.\n",
  "grading.yaml": "samples: [small]\n",
  "solution.hpp": "long solution_entry(long n);\n",
  "solution.cpp": '#include "solution.hpp"\nlong solution_entry(long n) { return 0; }\n',
  "solutions/reference.cpp": '#include "solution.hpp"\nlong solution_entry(long n) { return n * n; }\n',
  "input.hpp": '#include "solution.hpp"\nclass ProblemInput {};\n',
  "inputschema.cpp": "struct Inputschema { long n; };\n",
  "inputs/small.json": '{"n": 2}\n',
  "inputs/large.json": '{"n": 2000000}\n',
  ...files,
});
