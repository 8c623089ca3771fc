import type { Result } from "../result/result.ts";
import { caseListBlocks } from "./cases.ts";
import { bodyOf, type Circumstances, headlineOf, provenanceOf } from "./result.ts";
import { renderText } from "./text.ts";

/** What the pull request's comment says, for a terminal. `allCases` adds a row for each case. */
export function renderTerminal(
  result: Result,
  options: Circumstances & { color: boolean; allCases?: boolean | undefined },
): string {
  const reported = { ...options, result };
  return renderText(
    [
      headlineOf(reported),
      ...bodyOf(reported),
      ...(options.allCases ? caseListBlocks(result, { isWhole: true }) : []),
      { kind: "foot", text: provenanceOf(result) },
    ],
    options,
  );
}
