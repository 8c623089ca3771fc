import type { Trial } from "../result/trial.ts";
import { VERDICT_LABELS } from "../result/verdict.ts";
import { type Block, heading, joined, paragraph } from "./blocks.ts";
import { compileErrorBlocks } from "./compiler.ts";
import { formatMiB, formatMs } from "./format.ts";

export function trialBlocks({ build, run, output }: Trial): Block[] {
  if (!run) return [{ kind: "headline", tone: "bad", text: VERDICT_LABELS.CE }, ...compileErrorBlocks(build)];
  const isFine = run.verdict === "AC";
  const outcome = isFine && output ? "Ran to the end" : VERDICT_LABELS[run.verdict];
  const figures = [formatMs(run.timeMs), formatMiB(run.memoryMiB)];
  const texts = {
    "Output, not checked": output?.stdout,
    "What the check said": run.message,
    Expected: run.sample?.difference?.expected,
    Actual: run.sample?.difference?.actual,
    "Standard error": output?.stderr ?? run.sample?.stderr,
  };
  return [
    {
      kind: "headline",
      tone: isFine ? "good" : "bad",
      text: joined([`${outcome} on your input`, ...figures]),
    },
    ...(run.explanation ? [paragraph(run.explanation)] : []),
    ...Object.entries(texts).flatMap(([title, text]): Block[] =>
      text ? [heading(title), { kind: "code", text }] : [],
    ),
    { kind: "foot", text: "One run on one worker. It is never ranked, and does not change your grade." },
  ];
}
