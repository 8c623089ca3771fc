import { describe, expect, test } from "vitest";
import { judged, script } from "../../support/judging.ts";
import { caseFiles, cProgram, doublingProblem } from "../../support/packages.ts";

test("a case's arguments and files reach the program, and no other case", async () => {
  const problem = doublingProblem({
    "data/sample/1.yaml": "args: ['4']",
    "data/sample/1.files/deep/extra.txt": "",
    "data/sample/1.ans": "4 extra source\n",
    "data/secret/1.ans": "none source\n",
  });
  const source = `#include <stdio.h>
    int main(int argc, char **argv) {
      printf("%s %s %s", argc > 1 ? argv[1] : "none", fopen("deep/extra.txt", "r") ? "extra" : "", fopen("solution.c", "r") ? "source" : "");
    }`;
  expect((await judged(problem, source)).verdict).toBe("AC");
});

test.each([
  [false, "RTE"],
  [true, "WA"],
])("with allow_file_writing %s, a program that needs to write is %s", async (isAllowed, verdict) => {
  const problem = doublingProblem({}, `allow_file_writing: ${isAllowed}\nlimits: { time_limit: 2 }`);
  expect((await judged(problem, cProgram('return !fopen("note", "w");'))).verdict).toBe(verdict);
});

describe("included files", () => {
  const problem = doublingProblem(
    {
      "include/default/factor.h": `#define FACTOR {{factor}}\n/*${"x".repeat(2000)}*/`,
      "include/python3/__main__.py":
        "import os\nfrom twice import twice\nassert not os.path.exists('factor.h')\nprint(twice(int(input())))",
    },
    "constants: { factor: 2 }\nlimits: { time_limit: 2, code: 1 }",
  );

  test("replace the submission's, have constants filled in, and do not count as its code", async () => {
    const source = `#include "factor.h"\n${cProgram('int n; if (scanf("%d", &n) == 1) printf("%d", FACTOR * n);')}`;
    expect((await judged(problem, { "a.c": source, "factor.h": "#define FACTOR 3" })).verdict).toBe("AC");
  });

  test("of a language replace the default ones, and can be the driver", async () => {
    expect((await judged(problem, { "twice.py": "def twice(n): return 2 * n" })).verdict).toBe("AC");
  });
});

describe("a submit-answer problem", () => {
  const problem = doublingProblem(caseFiles("secret/2", "3\n", "6\n"), "type: submit-answer");
  const verdictsOf = async (files, of = problem) =>
    (await judged(of, files, { allCases: true })).cases.map(({ name, verdict }) => `${name} ${verdict}`);

  test.each([
    { "1.out": "42", "2.out": "6" },
    { "secret/1.ans": "42", "secret/2.TXT": "6", ".DS_Store": "" },
    { "1.txt": Buffer.from("\uFEFF42\r\n", "utf16le"), "2": "\uFEFF6" },
  ])("takes a file for each secret case (%#)", async (files) => {
    expect(await verdictsOf(files)).toEqual(["secret/1 AC", "secret/2 AC"]);
  });

  test("judges a sample that is answered, and rejects a case that is not", async () => {
    expect(await verdictsOf({ "sample/1.out": "5", "2.out": "6" })).toEqual([
      "sample/1 WA",
      "secret/1 WA",
      "secret/2 AC",
    ]);
  });

  test("uses the custom validator", async () => {
    const generous = {
      ...problem,
      ...script("output_validator", 'read got; [ "$got" = any ] && exit 42; exit 43'),
    };
    expect(await verdictsOf({ "1.out": "any\n", "2.out": "6\n" }, generous)).toEqual([
      "secret/1 AC",
      "secret/2 WA",
    ]);
  });

  test("says how to name the files", async () => {
    expect((await judged(problem, { "a.py": "print(42)" })).report.log).toContain("secret/2.out");
  });
});
