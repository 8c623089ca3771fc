import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** A file that ships with forkjudge, such as `native/supervisor`. It is found from src/ and from dist/ alike. */
export const packagePath = (...parts: string[]): string => join(PACKAGE_ROOT, ...parts);

const PACKAGE_ROOT = findRoot(dirname(fileURLToPath(import.meta.url)));

function findRoot(folder: string): string {
  const isRoot = existsSync(join(folder, "package.json")) || folder === dirname(folder);
  return isRoot ? folder : findRoot(dirname(folder));
}
