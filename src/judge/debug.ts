// What a run of the `debug` flavour says about itself.
import { posix } from "node:path";
import type { SourceFile } from "../problem/problem.ts";

/** Sanitizers slow a program severalfold, so under them the limit only has to stop what never ends. */
export const DEBUG_SLOWDOWN = 10;
const MAX_LINE_CHARS = 1000;

export type Fault = {
  /** In the sanitizer's or the runtime's own words. */
  what: string | null;
  /** The innermost place in the solution's own sources. */
  place: { file: string; line: number; text: string } | null;
};

/** Each starts a report, and captures its gist. */
const REPORTS = [
  /ERROR: AddressSanitizer: ([\w-]+)/,
  /: runtime error: (.+)/,
  /(Assertion .+ failed)/,
  /^(terminate called .+)/,
];
const PLACE = /([^:]+):(\d+)/g;
const PYTHON_PLACE = /^ +File "(.+)", line (\d+)/;

/** Null when standard error holds no report. */
export function faultIn(stderr: string, sources: readonly SourceFile[]): Fault | null {
  const lines = stderr.split("\n").map((line) => line.slice(0, MAX_LINE_CHARS));
  const placeOf = ([, path = "", number]: RegExpExecArray | RegExpMatchArray) =>
    placeIn(sources, path, Number(number));
  const gistOf = (line: string) => REPORTS.map((pattern) => pattern.exec(line)?.[1]).find(Boolean);
  const start = lines.findIndex(gistOf);
  if (start >= 0) {
    const places = lines.slice(start).flatMap((line) => [...line.matchAll(PLACE)]);
    return { what: gistOf(lines[start] ?? "") ?? null, place: places.map(placeOf).find(Boolean) ?? null };
  }
  // Python lists the innermost call last, and then the exception.
  const frames = lines.map((line) => PYTHON_PLACE.exec(line)).filter((match) => match !== null);
  if (frames.length === 0) return null;
  return { what: lines.findLast(Boolean) ?? null, place: frames.map(placeOf).findLast(Boolean) ?? null };
}

/** `text` ends with a path, which is where the file was built or run. */
function placeIn(sources: readonly SourceFile[], text: string, line: number): Fault["place"] {
  const path = text.replace(/\/(work|program)\/(\.\/)?|(?<=^| )\.\//, "");
  const file = sources.find((source) => ` ${path}`.endsWith(` ${posix.normalize(source.path)}`));
  const code = file && Buffer.from(file.bytes).toString().split("\n")[line - 1];
  return file && code !== undefined ? { file: file.path, line, text: code.trim() } : null;
}
