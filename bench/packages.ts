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

/** Does `percent` of a fixed amount of arithmetic in 1,000 equal parts, and prints the same whatever it is. */
export const busySource = ({ percent = 100, loop = "for" } = {}): string => `#include <stdio.h>
${loop === "cilk_for" ? "#include <cilk/cilk.h>" : ""}
static unsigned long states[1000];
int main(void) {
  long steps;
  if (scanf("%ld", &steps) != 1) return 1;
  ${loop} (int part = 0; part < 1000; part++) {
    unsigned long state = part + 1;
    for (long step = 0; step < steps * ${percent} / 100; step++) state = (state ^ state >> 7) * 0x2545f4914f6cdd1d;
    states[part] = state;
  }
  int zeros = 0;
  for (int part = 0; part < 1000; part++) zeros += states[part] == 0;
  printf("%d\\n", zeros);
}
`;

export const busyPackage = (steps: number): Files => kattisPackage(busySource(), [[`${steps}\n`, "0\n"]]);
