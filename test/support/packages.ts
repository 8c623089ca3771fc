// The smallest Kattis package, and programs for it: double the integer that is given.
import type { Files } from "./folders.ts";

export const cProgram = (body: string) =>
  `#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\nint main(void) { ${body} }\n`;

export const DOUBLES = cProgram('long n; if (scanf("%ld", &n) != 1) return 1; printf("%ld\\n", 2 * n);');

export const caseFiles = (name: string, input: string, answer: string): Files => ({
  [`data/${name}.in`]: input,
  [`data/${name}.ans`]: answer,
});

/** `metadata` is the rest of problem.yaml. */
export const doublingProblem = (files: Files = {}, metadata = "limits: { time_limit: 2 }\n"): Files => ({
  "problem.yaml": [
    "problem_format_version: 2025-09",
    "name: Twice",
    "uuid: 7d1f3c52-6a0e-4b8f-9c3d-52e1a7b40c96",
    metadata,
  ].join("\n"),
  "statement/problem.en.md": "Print twice the integer.\n",
  "input_validators/format.ctd": "INT(0, 1000000) NEWLINE\n",
  "submissions/accepted/twice.c": DOUBLES,
  ...caseFiles("sample/1", "2\n", "4\n"),
  ...caseFiles("secret/1", "21\n", "42\n"),
  ...files,
});
