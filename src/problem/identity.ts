import { digestOf } from "../host/cache.ts";
import { aspectsOf } from "./aspects.ts";
import { fileDigestsOf } from "./file-digests.ts";
import type { Problem } from "./problem.ts";

export type ProblemHashes = {
  /** Of the whole package, hidden data included. */
  hash: string;
  /** Of what can change a verdict, a score or a speedup. */
  judgingHash: string;
};

const known = new WeakMap<Problem, ProblemHashes>();

/** Neither depends on the machine, the problem's name or place, its version, or files that its format ignores. */
export function hashesOf(problem: Problem): ProblemHashes {
  const hashes = known.get(problem) ?? computeHashes(problem);
  known.set(problem, hashes);
  return hashes;
}

function computeHashes(problem: Problem): ProblemHashes {
  const judgingHash = digestOf([JSON.stringify(aspectsOf(problem))]);
  // A limit can come from a file that is otherwise ignored, such as .timelimit.
  return { hash: digestOf([judgingHash, JSON.stringify([...fileDigestsOf(problem)])]), judgingHash };
}
