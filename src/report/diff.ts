import type { DiffLine } from "./blocks.ts";
import { clip } from "./format.ts";

const CONTEXT_LINES = 2;
const MAX_CHANGED_LINES = 4;
const MAX_LINE_CHARS = 100;
const CHARS_BEFORE_DIFFERENCE = 30;

/** A short diff of two excerpts, in which the first difference can always be seen. */
export function diffOf(expectedText: string, actualText: string): DiffLine[] {
  const [expected, actual] = [linesOf(expectedText), linesOf(actualText)];
  const before = sharedLength(expected, actual);
  const after = sharedLength(expected.slice(before).reverse(), actual.slice(before).reverse());
  const changed = (lines: string[]) => lines.slice(before, lines.length - after);
  const [wanted, got] = [changed(expected), changed(actual)];

  const column = sharedLength(wanted[0] ?? "", got[0] ?? "");
  const start = column < MAX_LINE_CHARS - CHARS_BEFORE_DIFFERENCE ? 0 : column - CHARS_BEFORE_DIFFERENCE;
  const differsInSpaceAlone = wanted.join("").replace(/\s/g, "") === got.join("").replace(/\s/g, "");
  const side = (name: "expected" | "actual", lines: string[]): DiffLine[] => {
    if (lines.length === 0 && after === 0) return [{ side: name, text: "(nothing)" }];
    return lines.slice(0, MAX_CHANGED_LINES).map((line, index) => {
      const visible = index === 0 && start > 0 ? `…${line.slice(start)}` : line;
      return { side: name, text: clip(differsInSpaceAlone ? showSpace(visible) : visible, MAX_LINE_CHARS) };
    });
  };
  const context = (lines: string[]) =>
    lines.map((line): DiffLine => ({ side: "both", text: clip(line.trimEnd(), MAX_LINE_CHARS) }));

  const leading = context(expected.slice(0, before).slice(-CONTEXT_LINES));
  if (wanted.length === 0 && got.length === 0) return leading;
  const isCut = Math.max(wanted.length, got.length) > MAX_CHANGED_LINES;
  const trailing = isCut ? ["…"] : expected.slice(expected.length - after).slice(0, CONTEXT_LINES);
  return [...leading, ...side("expected", wanted), ...side("actual", got), ...context(trailing)];
}

const linesOf = (text: string): string[] => (text === "" ? [] : text.replace(/\n$/, "").split("\n"));

function sharedLength(a: ArrayLike<string>, b: ArrayLike<string>): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

const showSpace = (line: string): string =>
  line.replaceAll(" ", "·").replaceAll("\t", "→").replaceAll("\r", "␍") || "(empty line)";
