import { readFileSync } from "node:fs";
import { join } from "node:path";

/** A file of /proc or /sys, trimmed. Which ones exist and may be read differs between machines. */
export function readKernelFile(...path: string[]): string | undefined {
  try {
    return readFileSync(join(...path), "utf8").trim();
  } catch {
    return undefined;
  }
}
