import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";

export type Files = Record<string, string | Uint8Array>;

const made: string[] = [];
afterAll(() => {
  for (const root of made) rmSync(root, { recursive: true, force: true });
});

/** A temporary folder with these files, removed when the test file ends. */
export function folderWith(files: Files = {}) {
  const root = mkdtempSync(join(tmpdir(), "forkjudge-test-"));
  made.push(root);
  writeFiles(root, files);
  return root;
}

/** Scripts, which start with `#!`, are made executable. */
export function writeFiles(root: string, files: Files) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    const isScript = typeof contents === "string" && contents.startsWith("#!");
    writeFileSync(join(root, path), contents, { mode: isScript ? 0o755 : 0o644 });
  }
}

export const inFolder = (folder: string, files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([path, contents]) => [`${folder}/${path}`, contents]));
