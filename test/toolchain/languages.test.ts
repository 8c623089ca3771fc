import { describe, expect, test } from "vitest";
import { parseYaml } from "../../src/input/yaml.ts";
import { LanguageSettings } from "../../src/toolchain/language-settings.ts";
import { MissingLanguage } from "../../src/toolchain/tools.ts";
import { judged } from "../support/judging.ts";
import { cProgram, doublingProblem } from "../support/packages.ts";

const problem = doublingProblem({}, "limits: { time_limit: 10, memory: 256 }");

test.each([
  [
    "cpp",
    {
      "-main.C":
        '#include <cstdio>\n#include "lib/twice.h"\nint main() { int n; if (std::scanf("%d", &n)) std::printf("%d", twice(n)); }',
      "lib/twice.h": "int twice(int);",
      "lib/twice.cc": "int twice(int n) { return 2 * n; }",
    },
  ],
  [
    "python3",
    { "__main__.py": "from lib import factor\nprint(factor * int(input()))", "lib.py": "factor = 2" },
  ],
  [
    "java",
    {
      "twice-2.java":
        "package course;\n// class Comment {\nclass Before {}\npublic class Solution { static class Inner {}\npublic static void main(String[] a) { System.out.println(2 * new java.util.Scanner(System.in).nextInt()); } }",
    },
  ],
  [
    "rust",
    {
      "my twice.rs":
        'fn main() { let mut s = String::new(); std::io::stdin().read_line(&mut s).unwrap(); println!("{}", 2 * s.trim().parse::<i64>().unwrap()); }',
    },
  ],
  ["javascript", { "twice.js": 'console.log(2 * require("fs").readFileSync(0, "utf8"));' }],
  [
    "go",
    { "twice.go": 'package main\nimport "fmt"\nfunc main() { var n int; fmt.Scan(&n); fmt.Println(2 * n) }' },
  ],
])("%s is built and run", async (language, files) => {
  expect(await judged(problem, files)).toMatchObject({
    report: { log: "" },
    verdict: "AC",
    solution: { language },
  });
});

test.each([
  ["a.py", "x = 1\nx = = 2\n"],
  ["a.java", "public class Main {\nint x = y; public static void main(String[] a) {} }"],
  ["a.rs", "fn main() {\nmissing(); }"],
  ["a.go", "package main\nfunc main() { missing() }"],
  ["a.js", "let x;\nlet = = 2;\n"],
])("an error in %s is placed on its line", async (file, source) => {
  const { verdict, report } = await judged(problem, { [file]: source });
  expect([verdict, report.diagnostics[0]]).toMatchObject(["CE", { file, line: 2, severity: "error" }]);
});

test("a program of several files needs a main one", async () => {
  expect((await judged(problem, { "a.py": "", "b.py": "" })).report.log).toContain("__main__.py");
});

test("vectorised loops and warnings are reported, and the remarks stay out of the log", async () => {
  const source = `int a[4096], b[4096];\nvoid add(void) {\n  for (int i = 0; i < 4096; i++) a[i] += b[i];\n}\nint main(void) { int unused; }`;
  const { report } = await judged(problem, source);
  expect(report).toMatchObject({
    vectorized: [{ file: "solution.c", line: 3 }],
    diagnostics: [{ line: 5, severity: "warning" }],
  });
  expect(report.log).not.toContain("vectorized");
});

describe("a course", () => {
  const settings = (yaml: string) => ({ languages: parseYaml(yaml, "course.yaml", LanguageSettings) });

  test("can change flags", async () => {
    const source = cProgram('int n; if (scanf("%d", &n) == 1) printf("%d", FACTOR * n);');
    expect((await judged(problem, source, settings("c: { extra_flags: -DFACTOR=2 -lm }"))).verdict).toBe(
      "AC",
    );
    expect((await judged(problem, source, settings("c: { flags: [-DFACTOR=3] }"))).verdict).toBe("WA");
  });

  test("can add a language", async () => {
    const shell = settings("shell: { extensions: sh, compile: 'sh -n {files}', run: 'sh {folder}/{entry}' }");
    expect((await judged(problem, { "a.sh": "read n\r\necho $((2 * n))\r\n" }, shell)).verdict).toBe("AC");
    expect((await judged(problem, { "a.sh": "if" }, shell)).verdict).toBe("CE");
  });

  test("is told the name of a missing compiler", async () => {
    const absent = settings(
      "d: { name: D, extensions: [.d], compile: 'absent-compiler {files}', run: '{folder}/a.out' }",
    );
    const error = await judged(problem, { "a.d": "" }, absent).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MissingLanguage);
    expect(error.message).toMatch(/^absent-compiler, which is needed for D, is not installed/);
  });

  test("is told of a misspelt language", () => {
    expect(() => settings("python: { flags: -O }")).toThrow(/course.yaml:1:1.*Did you mean python3/);
  });
});
