// The default output validator of the Kattis problem package format. It works on bytes, in constant memory.
import { type DefaultFlags, parseDefaultFlags } from "./default/flags.ts";
import { isCloseEnough, MAX_FLOAT_BYTES, scanFloat } from "./default/floats.ts";
import { type ByteSource, ByteWindow, END, IS_SPACE } from "./default/window.ts";

/** The offsets are those of the first tokens, or whitespace, that differ. */
export type Mismatch = {
  kind: "token" | "number" | "too-short" | "too-long" | "whitespace";
  answerOffset: number;
  outputOffset: number;
};

/** They tell nothing of either file's contents. */
export const MISMATCH_EXPLANATIONS = {
  token: "The output differs from the answer.",
  number: "A number in the output is not within the tolerance of the answer.",
  "too-short": "The output ends before the answer does.",
  "too-long": "The output goes on after the answer ends.",
  whitespace: "The whitespace in the output differs from the answer's, and this problem compares it.",
} satisfies Record<Mismatch["kind"], string>;

/** Null when the output is accepted. Flags that the format does not define are a SetupError. */
export function compareOutput(
  answer: ByteSource,
  output: ByteSource,
  flags: readonly string[],
): Mismatch | null {
  const parsed = parseDefaultFlags(flags);
  using answerWindow = new ByteWindow(answer);
  using outputWindow = new ByteWindow(output);
  return compare(answerWindow, outputWindow, parsed);
}

function compare(answer: ByteWindow, output: ByteWindow, flags: DefaultFlags): Mismatch | null {
  const mismatch = (kind: Mismatch["kind"], answerOffset = answer.offset, outputOffset = output.offset) => ({
    kind,
    answerOffset,
    outputOffset,
  });
  skipIdentical(answer, output);
  for (;;) {
    if (answer.isLow(MAX_FLOAT_BYTES) || output.isLow(MAX_FLOAT_BYTES)) skipIdentical(answer, output);
    if (!flags.spaceChangeSensitive) {
      if (!flags.tolerance) skipSameTokensInView(answer, output);
      answer.skipSpace();
      output.skipSpace();
    } else if (!skipSameSpace(answer, output)) return mismatch("whitespace");

    if (answer.peek() === END) return output.peek() === END ? null : mismatch("too-long");
    if (output.peek() === END) return mismatch("too-short");
    const answerOffset = answer.offset;
    const outputOffset = output.offset;
    const expected = flags.tolerance ? scanFloat(answer) : Number.NaN;
    if (flags.tolerance && !Number.isNaN(expected)) {
      if (!isCloseEnough(answer, expected, output, flags.tolerance)) return mismatch("number");
      answer.position = answer.tokenEnd;
      output.position = output.tokenEnd;
    } else if (!skipSameToken(answer, output, flags.caseSensitive ? SAME_BYTE : LOWER_CASE)) {
      return mismatch("token", answerOffset, outputOffset);
    }
  }
}

/** Identical bytes are right under any flags, and most right outputs are identical, so they go by memcmp. */
function skipIdentical(answer: ByteWindow, output: ByteWindow): void {
  for (;;) {
    answer.refill();
    output.refill();
    let length = Math.min(answer.end - answer.position, output.end - output.position);
    // Stop just after whitespace, so that no token is cut in two.
    while (length > 0 && !IS_SPACE[answer.bytes[answer.position + length - 1] ?? 0]) length--;
    const ahead = (window: ByteWindow) => window.bytes.subarray(window.position, window.position + length);
    if (length === 0 || Buffer.compare(ahead(answer), ahead(output)) !== 0) return;
    answer.position += length;
    output.position += length;
  }
}

/**
 * For outputs that differ only in their whitespace. With no refill to check for, it is three times as fast as going
 * by `peek`. It stops after the last whole token that is the same in both.
 */
function skipSameTokensInView(answer: ByteWindow, output: ByteWindow): void {
  const { bytes: expected, end: answerEnd } = answer;
  const { bytes: actual, end: outputEnd } = output;
  let answerAt = answer.position;
  let outputAt = output.position;
  while (answerAt < answerEnd && outputAt < outputEnd) {
    const byte = expected[answerAt] ?? 0;
    if (byte > 0x20 && byte === actual[outputAt]) {
      answerAt++;
      outputAt++;
      continue;
    }
    if (!IS_SPACE[byte] || !IS_SPACE[actual[outputAt] ?? 0]) return;
    while (answerAt < answerEnd && IS_SPACE[expected[answerAt] ?? 0]) answerAt++;
    while (outputAt < outputEnd && IS_SPACE[actual[outputAt] ?? 0]) outputAt++;
    answer.position = answerAt;
    output.position = outputAt;
  }
}

function skipSameSpace(answer: ByteWindow, output: ByteWindow): boolean {
  for (;;) {
    const expected = answer.peek();
    const actual = output.peek();
    if (!IS_SPACE[expected] && !IS_SPACE[actual]) return true;
    if (expected !== actual) return false;
    answer.position++;
    output.position++;
  }
}

/** `fold` gives equal bytes the same value, and whatever ends a token the value END. */
function skipSameToken(answer: ByteWindow, output: ByteWindow, fold: Uint16Array): boolean {
  for (;;) {
    const expected = fold[answer.peek()];
    if (expected !== fold[output.peek()]) return false;
    if (expected === END) return true;
    answer.position++;
    output.position++;
  }
}

const SAME_BYTE = Uint16Array.from(IS_SPACE, (isSpace, byte) => (isSpace ? END : byte));
// ASCII letters only: toLowerCase would fold Latin-1 too.
const LOWER_CASE = SAME_BYTE.map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));
