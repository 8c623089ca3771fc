// The checkers that need no program.
import type { Comparison } from "../problem/problem.ts";
import { type ByteSource, ByteWindow, END } from "./default/window.ts";
import { compareOutput, type Mismatch } from "./default.ts";

/** Null when the output is accepted. With `identical`, the kind `whitespace` is a presentation error. */
export function compareBy(
  comparison: Exclude<Comparison, { kind: "none" }>,
  answer: ByteSource,
  output: ByteSource,
): Mismatch | null {
  switch (comparison.kind) {
    case "tokens":
      return compareOutput(answer, output, ["case_sensitive"]);
    case "float":
      return compareOutput(answer, output, ["case_sensitive", "float_tolerance", `${comparison.tolerance}`]);
    case "identical":
      return compareExactly(answer, output);
  }
}

const LINE_FEED = 0x0a;

/** Tokens decide between PE and WA, so `1 23` is a wrong answer for `12 3`. */
function compareExactly(answerSource: ByteSource, outputSource: ByteSource): Mismatch | null {
  using answer = new ByteWindow(answerSource);
  using output = new ByteWindow(outputSource);
  let last = END;
  while (answer.peek() === output.peek()) {
    last = answer.peek();
    if (last === END) return null;
    answer.position++;
    output.position++;
  }
  const place = { answerOffset: answer.offset, outputOffset: output.offset };
  const [ended, other] = answer.peek() === END ? [answer, output] : [output, answer];
  if (ended.peek() === END && other.peek() === LINE_FEED && last !== LINE_FEED) {
    other.position++;
    if (other.peek() === END) return null;
  }
  return compareOutput(answerSource, outputSource, ["case_sensitive"]) ?? { kind: "whitespace", ...place };
}
