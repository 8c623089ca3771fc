// Which constructs a failed build of the lowered text points at, so that they alone need to run serially.
import type { Statement } from "./statements.ts";
import { lastOf } from "./syntax.ts";
import { Unsure } from "./tokens.ts";

/** An error, or a step of the way to one in a template or a macro, as GCC and clang word them. */
const BLAME =
  /^(\S[^:]*):(\d{1,9}):(?:\d{1,9}:)? +(?:error|sorry|(?:recursively )?required from|note: in (?:expansion|instantiation) of)/;

/** The lines of the file at `path` that the compiler's log blames. */
export function linesBlamedIn(log: string, path: string): number[] {
  const lines = log.split("\n").flatMap((text) => {
    const [, file, line] = BLAME.exec(text) ?? [];
    return file === path || file?.endsWith(`/${path}`) ? [Number(line)] : [];
  });
  return [...new Set(lines)];
}

export const DID_NOT_BUILD =
  "it did not build once lowered; a variable-length array or a bit-field in it is the usual cause";

export function requireUnblamed({ tokens }: Statement, blamedLines: readonly number[]): void {
  const [first, last] = [tokens[0]?.line ?? 0, lastOf(tokens)?.line ?? 0];
  if (blamedLines.some((line) => first <= line && line <= last)) throw new Unsure(DID_NOT_BUILD);
}
