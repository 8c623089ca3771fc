import type { Verdict } from "./verdict.ts";

export const EXIT_STATUS = { fine: 0, rejected: 1, notJudged: 2 } as const;

export function exitStatusOf(verdict: Verdict): number {
  if (verdict === "JE") return EXIT_STATUS.notJudged;
  return verdict === "AC" ? EXIT_STATUS.fine : EXIT_STATUS.rejected;
}
