import type { SourceFile } from "../problem/problem.ts";

/** A program to be judged, wherever it came from: a path, a commit or a problem's examples. */
export type Submission = {
  sources: readonly SourceFile[];
  /** Set when it is known, in place of going by file names. */
  language?: string;
  entryPoint?: string;
};
