// Scores by the rules of the 2025-09 format. The legacy format's graders are in grader.ts.
import type { AggregationRule, Case, Group } from "../problem/problem.ts";
import type { Verdict } from "../result/verdict.ts";
import type { CaseRun } from "./solution.ts";

/** What a case or a group hands to the group above it. */
export type Grade = {
  verdict: Verdict;
  score: number;
  /** Its verdict counts towards the submission's, but not towards any score. */
  isUnscored?: boolean;
  /** It has no score, and its failure takes away the group's. */
  isCondition?: boolean;
};

/** The problem broke a rule of its format while a submission was judged. Students may read the message. */
export class JudgeError extends Error {}

export const isGroup = (member: Group | Case): member is Group => "members" in member;

export const isUnscored = ({ rule }: Group): boolean =>
  rule.kind === "aggregation" && rule.aggregation === "unscored";

/** Null when there is no bound. */
export function maxScoreOf(group: Group): number | null {
  const { rule } = group;
  if (rule.kind === "grader") return Number.isFinite(rule.range.max) ? rule.range.max : null;
  return isUnscored(group) ? 0 : rule.maxScore;
}

/** The most that one of the group's own cases can earn. */
export function caseMaxScoreOf({ rule, members, staticValidation }: Group): number | null {
  if (rule.kind === "grader" || rule.maxScore === null) return null;
  if (rule.aggregation !== "sum") return rule.maxScore;
  return (rule.maxScore - (staticValidation?.maxScore ?? 0)) / members.length;
}

/** Null where cases have no score of their own. A string says how the validator broke the rules. */
export function scoreOfRun(
  run: CaseRun,
  rule: Group["rule"],
  maxScore: number | null,
): number | null | string {
  const given = run.validatorScore;
  const isAccepted = run.result.verdict === "AC";
  const fault = (what: string) => `The problem's validator ${what}. The problem needs mending.`;
  const file = given?.kind === "absolute" ? "score.txt" : "score_multiplier.txt";
  if (rule.kind === "grader") {
    if (!isAccepted) return rule.rejectScore;
    if (!given) return rule.acceptScore;
    if (!Number.isFinite(given.value)) return fault(`wrote a ${file} that is not one number`);
    return given.kind === "absolute" ? given.value : given.value * rule.acceptScore;
  }
  if (rule.aggregation === "unscored") return null;
  if (rule.aggregation === "pass-fail") return given && fault(`wrote ${file} in a pass-fail group`);
  if (!isAccepted) return given ? fault(`wrote ${file} and yet rejected`) : 0;
  if (!given) return maxScore ?? fault("wrote no score.txt, which a group with no max_score needs");
  if (!Number.isFinite(given.value) || given.value < 0)
    return fault(`wrote a ${file} that is not one number from 0 up`);
  if (given.kind === "absolute") {
    return exceeds(given.value, maxScore) ? fault("gave a score above the case's maximum") : given.value;
  }
  if (maxScore === null) return fault(`wrote ${file} in a group with no max_score`);
  return given.value > 1 ? fault("gave a multiplier above 1") : given.value * maxScore;
}

/** The verdict is that of the first failure. */
export function aggregate(
  name: string,
  { aggregation, maxScore }: AggregationRule,
  grades: readonly Grade[],
): Grade {
  const verdict = grades.find((grade) => grade.verdict !== "AC")?.verdict ?? "AC";
  const counted = grades.filter((grade) => !grade.isUnscored);
  const failed = counted.filter((grade) => grade.verdict !== "AC");
  if (aggregation === "unscored" || failed.some((grade) => grade.isCondition)) return { verdict, score: 0 };
  if (aggregation === "pass-fail") return { verdict, score: failed.length === 0 ? (maxScore ?? 0) : 0 };
  const score = SCORE_MODES[aggregation](
    counted.filter((grade) => !grade.isCondition).map((grade) => grade.score),
  );
  if (exceeds(score, maxScore)) {
    throw new JudgeError(
      `The score of ${name || "the submission"} is above its max_score. The problem needs mending.`,
    );
  }
  return { verdict, score: Math.min(score, maxScore ?? score) };
}

/** Seven sevenths of 100 must make 100, so the last digits of a sum, which are rounding error, are dropped. */
const tidy = (score: number) => (Number.isInteger(score) ? score : Number(score.toPrecision(12)));
const sum = (scores: readonly number[]) => scores.reduce((total, score) => total + score, 0);

export const SCORE_MODES = {
  sum: (scores) => tidy(sum(scores)),
  avg: (scores) => tidy(sum(scores) / Math.max(scores.length, 1)),
  min: (scores) => scores.reduce((a, b) => Math.min(a, b), scores[0] ?? 0),
  max: (scores) => scores.reduce((a, b) => Math.max(a, b), scores[0] ?? 0),
} satisfies Record<string, (scores: readonly number[]) => number>;

/** A validator that prints 100/6 as 16.666667 does not mean to go over. */
export const exceeds = (score: number, maxScore: number | null): boolean =>
  maxScore !== null && score > maxScore + 1e-6 * Math.max(1, Math.abs(maxScore));
