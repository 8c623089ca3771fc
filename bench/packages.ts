// Small problems that the benchmarks judge.
type Files = Record<string, string>;

export const SUM_SOURCE = `#include <stdio.h>
int main(void) {
  long a, b;
  if (scanf("%ld %ld", &a, &b) != 2) return 1;
  printf("%ld\\n", a + b);
}
`;

/** A Kattis package in the legacy format or in 2025-09: each of the peers reads only one of them. */
export function kattisPackage(
  reference: string,
  cases: readonly [string, string][],
  format = "2025-09",
): Files {
  const isLegacy = format === "legacy";
  const uuid = "uuid: 6f0c3f5e-2f4b-4c55-8a3e-0d6c1d7b9a10\n";
  const files: Files = {
    "problem.yaml": `problem_format_version: ${format}\nname: Bench\n${uuid}${isLegacy ? "" : "limits: {time_limit: 10}\n"}`,
    [isLegacy ? "problem_statement/problem.en.tex" : "statement/problem.en.md"]: "A benchmark.\n",
    "submissions/accepted/reference.c": reference,
  };
  for (const [index, [input, answer]] of cases.entries()) {
    const name = `data/secret/${String(index).padStart(5, "0")}`;
    Object.assign(files, { [`${name}.in`]: input, [`${name}.ans`]: answer });
  }
  return files;
}

export const sumCases = (count: number): [string, string][] =>
  Array.from({ length: count }, (_, index) => [`${index} ${7 * index}\n`, `${8 * index}\n`]);
