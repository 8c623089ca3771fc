import { lstatSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasCode } from "../input/setup-error.ts";
import { cacheRoot } from "./cache-root.ts";

const SCRATCH_FOLDER = /^forkjudge-(\d+)-\w{6}$/;
const PARTIAL_ENTRY = /\.partial-(\d+)-\w{6}$/;

/** Removes the folders of judges that were killed before they could, which may hold secret cases' outputs. */
export function removeLeftovers(): void {
  // The cache can be large, so it is searched only when there are signs of a kill.
  if (removeAbandoned(tmpdir(), SCRATCH_FOLDER) === 0) return;
  for (const kind of namesIn(cacheRoot())) removeAbandoned(join(cacheRoot(), kind), PARTIAL_ENTRY);
}

export function isAlive(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return !hasCode(error, "ESRCH");
  }
}

function removeAbandoned(parent: string, pattern: RegExp): number {
  let count = 0;
  for (const name of namesIn(parent)) {
    const owner = name.match(pattern)?.[1];
    if (owner === undefined || isAlive(Number(owner))) continue;
    try {
      const path = join(parent, name);
      if (lstatSync(path).uid !== process.getuid?.()) continue;
      rmSync(path, { recursive: true, force: true });
      count += 1;
    } catch {
      // Another judge is removing it too. In any case it is no reason to refuse a submission.
    }
  }
  return count;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
