import { type ByteSource, ByteWindow, END } from "./default/window.ts";
import type { Mismatch } from "./default.ts";

export type Difference = { line: number; expected: string; actual: string };

/** The line of each source at which they part, cut round the spot. `line` counts in the output. */
export function describeDifference(
  answer: ByteSource,
  output: ByteSource,
  { answerOffset, outputOffset }: Pick<Mismatch, "answerOffset" | "outputOffset">,
): Difference {
  const actual = lineAt(output, outputOffset);
  return { line: actual.number, expected: lineAt(answer, answerOffset).text, actual: actual.text };
}

const BYTES_BEFORE = 40;
const BYTES_AFTER = 80;
const LINE_FEED = 0x0a;

function lineAt(source: ByteSource, offset: number): { number: number; text: string } {
  using window = new ByteWindow(source);
  const kept: number[] = [];
  let number = 1;
  let lineStart = 0;
  for (; window.peek() !== END && window.offset < offset + BYTES_AFTER; window.position++) {
    if (window.peek() !== LINE_FEED) {
      if (window.offset >= offset - BYTES_BEFORE) kept.push(window.peek());
    } else if (window.offset < offset) {
      number++;
      lineStart = window.offset + 1;
      kept.length = 0;
    } else break;
  }
  const before = lineStart < offset - BYTES_BEFORE ? "…" : "";
  const after = window.peek() === END || window.peek() === LINE_FEED ? "" : "…";
  return { number, text: `${before}${Buffer.from(kept).toString()}${after}` };
}
