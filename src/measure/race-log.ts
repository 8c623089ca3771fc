// What Cilksan's and ThreadSanitizer's reports have in common.
import { stripVTControlCharacters } from "node:util";
import type { RaceAccess } from "../result/analyses.ts";

/** Each field is null where the tool did not know it. */
export type Frame = { function: string | null; file: string | null; line: number | null };

/** `frames` go outwards from the access itself. */
export type LoggedAccess = { kind: RaceAccess["kind"]; frames: Frame[] };

export type RaceLog = {
  /** As printed, duplicates and all. */
  races: [LoggedAccess, LoggedAccess][];
  /** How many runs announced their start. */
  starts: number;
  /** The number of races that each summary states. */
  summaries: number[];
  /** How many spawns ran. Null when the tool does not say. */
  spawns: number | null;
};

/** Reports past this many, and frames past this depth, are not kept. */
export const MAX_LOGGED_RACES = 10_000;
export const MAX_FRAMES = 256;

/** Without colours, and without the times that a workflow's log puts first. */
export const linesOf = (text: string): string[] =>
  text.split(/\r\n?|\n/).map((line) => {
    const plain = line.includes("\u001b")
      ? stripVTControlCharacters(line.slice(0, MAX_COLORED_LINE_CHARS))
      : line;
    return plain.replace(/^\d{4}-\d\d-\d\dT[\d:.]{8,18}Z /, "").trimEnd();
  });

const MAX_COLORED_LINE_CHARS = 16_384;

/** `function file:line:column`. Both names may hold spaces, so it is read from the right. */
export function frameOf(text: string): Frame {
  const [position = "", line] = /:(\d{1,9})(?::\d{1,9})?$/.exec(text) ?? [];
  const names = text.slice(0, text.length - position.length).trim();
  const split = fileStartIn(names);
  return {
    function: unlessPlaceholder(names.slice(0, split).trim()),
    file: unlessPlaceholder(names.slice(split)),
    line: line === undefined ? null : Number(line),
  };
}

function fileStartIn(names: string): number {
  const placeholder = names.lastIndexOf("<no ");
  if (placeholder >= 0 && names.indexOf(">", placeholder) === names.length - 1) return placeholder;
  const absolute = names.search(/ (?:\.{0,2}\/|[A-Z]:\\)[^\s(=]/);
  return (absolute >= 0 ? absolute : names.lastIndexOf(" ")) + 1;
}

const unlessPlaceholder = (name: string) =>
  name === "" || name === "<null>" || name.startsWith("<no ") ? null : name;
