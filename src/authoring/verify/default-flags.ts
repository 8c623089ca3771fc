import { KIB } from "../../input/size.ts";
import { readStart } from "../../problem/contents.ts";
import type { Case } from "../../problem/problem.ts";
import { parseDefaultFlags } from "../../validate/default/flags.ts";
import type { Tolerance } from "../../validate/default/floats.ts";
import { fileOf, type Session } from "./session.ts";

const INSPECTED_BYTES = 16 * KIB;

/** Whether the default validator understands its arguments on every case. */
export function checkDefaultFlags({ problem, findings }: Session): boolean {
  const refused = new Set<string>();
  let hasWarned = false;
  for (const testCase of problem.cases) {
    const args = testCase.outputValidatorArgs;
    if (args.length === 0 || refused.has(args.join(" "))) continue;
    const file = fileOf(problem, testCase.answerPath ?? testCase.inputPath, testCase.name);
    const flags = findings.attempt(file, () => parseDefaultFlags(args), "error");
    if (!flags) refused.add(args.join(" "));
    const integer = flags?.tolerance && !hasWarned ? looseIntegerIn(testCase, flags.tolerance) : undefined;
    if (integer === undefined) continue;
    hasWarned = true;
    findings.warn(
      file,
      `has the integer ${integer}, and the tolerance lets its neighbours pass too. If it must be exact, use an output validator of your own.`,
    );
  }
  return refused.size === 0;
}

function looseIntegerIn({ answerPath }: Case, { absolute, relative }: Tolerance): string | undefined {
  // The last token may be the start of one that goes on.
  const tokens = answerPath
    ? readStart(answerPath, INSPECTED_BYTES).toString("latin1").split(/\s+/).slice(0, -1)
    : [];
  return tokens.find(
    (token) => /^-?\d+$/.test(token) && Math.max(absolute, relative * Math.abs(Number(token))) >= 1,
  );
}
