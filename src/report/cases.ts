// Whether the solution is right: how far it got, the first case that failed, and the score by group.
import type { CaseResult, SampleDetail } from "../result/cases.ts";
import type { Result } from "../result/result.ts";
import { VERDICT_LABELS } from "../result/verdict.ts";
import { type Block, heading, joined, numeric, paragraph, tableOf } from "./blocks.ts";
import { diffOf } from "./diff.ts";
import { excerpt, formatLimitMs, formatMiB, formatMs, formatScore, plural, sentence } from "./format.ts";

const MAX_INPUT_LINES = 12;
const MAX_MESSAGE_LINES = 30;
const MAX_CASES_LISTED = 200;

export const firstFailureOf = ({ cases }: Result): CaseResult | undefined =>
  cases.find(({ verdict }) => verdict !== "AC");

export function tallyBlocks({ cases, problem, limits }: Result): Block[] {
  if (cases.length === 0) return [];
  const total = Math.max(problem.caseCount, cases.length);
  const passed = cases.filter(({ verdict }) => verdict === "AC").length;
  const notRun = total - cases.length;
  const longestMs = cases.reduce((most, { timeMs }) => Math.max(most, timeMs), 0);
  const peakMiB = cases.reduce((most, { memoryMiB }) => Math.max(most, memoryMiB), 0);
  const parts = [
    `Passed ${passed} of ${plural(total, "case")}${notRun > 0 ? ` (${notRun} not run)` : ""}`,
    limits && `longest ${formatMs(longestMs)} of ${formatLimitMs(limits.timeMs)} allowed`,
    limits && `peak memory ${formatMiB(peakMiB)} of ${formatMiB(limits.memoryMiB)}`,
  ];
  return [paragraph(...joined(parts))];
}

export function failureBlocks(result: Result): Block[] {
  const failure = firstFailureOf(result);
  if (!failure || failure.verdict === "JE") return [];
  const { name, verdict, explanation, message, sample } = failure;
  return [
    heading("First failing case: ", { code: name }),
    paragraph(sentence(explanation ?? VERDICT_LABELS[verdict])),
    ...quoted("The problem says:", message ?? "", MAX_MESSAGE_LINES),
    ...(sample
      ? sampleBlocks(sample)
      : [paragraph("This case is secret, so its data and your program's output are not shown.")]),
  ];
}

export function groupBlocks({ groups, scoring }: Result): Block[] {
  if (!scoring || groups.length === 0) return [];
  const table = tableOf(groups, [
    ["Group", ({ name }) => name || "all"],
    ["Verdict", ({ verdict }) => (verdict ? VERDICT_LABELS[verdict] : "Not run")],
    [numeric("Score"), ({ score }) => formatScore(score)],
    [numeric("Out of"), ({ maxScore }) => (maxScore === null ? null : formatScore(maxScore))],
  ]);
  return [heading("Score by group"), table];
}

export function caseListBlocks({ cases }: Result, options: { isWhole: boolean }): Block[] {
  const listed = options.isWhole ? cases : cases.slice(0, MAX_CASES_LISTED);
  if (listed.length === 0) return [];
  const table = tableOf(listed, [
    ["Case", ({ name }) => name],
    ["Verdict", ({ verdict }) => VERDICT_LABELS[verdict]],
    [numeric("Time"), ({ timeMs }) => `${timeMs.toFixed(1)} ms`],
    [numeric("Memory"), ({ memoryMiB }) => `${memoryMiB.toFixed(1)} MiB`],
    [numeric("Score"), ({ score }) => (score === undefined ? null : formatScore(score))],
  ]);
  const summary = listed.length < cases.length ? `The first ${listed.length} cases` : "Each case";
  return [{ kind: "details", summary, blocks: [table] }];
}

export function pictureBlocks({ cases }: Result): Block[] {
  const items = cases.flatMap(({ name, pictures = [] }) => pictures.map((code) => [`${name}: `, { code }]));
  if (items.length === 0) return [];
  return [{ kind: "details", summary: "Pictures of your output", blocks: [{ kind: "list", items }] }];
}

export function sampleBlocks({ input, difference, stderr }: SampleDetail): Block[] {
  // A function problem's result has no lines, and says 0.
  const where = difference?.line ? `on line ${difference.line}` : "here";
  const diff: Block[] = difference
    ? [
        paragraph(`Expected (-) and your output (+) first differ ${where}:`),
        { kind: "diff", lines: diffOf(difference.expected, difference.actual) },
      ]
    : [];
  return [
    ...quoted("Input:", input, MAX_INPUT_LINES),
    ...diff,
    ...quoted("Your program's standard error:", stderr, MAX_MESSAGE_LINES),
  ];
}

const quoted = (label: string, text: string, maxLines: number): Block[] =>
  text.trim() === "" ? [] : [paragraph(label), { kind: "code", text: excerpt(text, maxLines) }];
