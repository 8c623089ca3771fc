import { readFileSync } from "node:fs";
import { join } from "node:path";
import { standaloneCase, standaloneSubject } from "../../src/measure/standalone.ts";
import type { Environment } from "../../src/toolchain/environment.ts";
import { folderWith } from "./folders.ts";

export const sourcesOf = (files: Record<string, string>) =>
  Object.entries(files).map(([path, text]) => ({ path, bytes: Buffer.from(text) }));

export const cilkFixture = (name: string) => ({
  [name]: readFileSync(new URL(`../fixtures/cilk/${name}`, import.meta.url), "utf8"),
});

export const subjectWith = (files: Record<string, string>, environment: Environment) =>
  standaloneSubject(sourcesOf(files), environment, { memoryMiB: 1024 });

export const caseWith = (...args: string[]) => standaloneCase(args, join(folderWith({ input: "" }), "input"));

/** Generous, since tests share the machine. */
export const TIME_LIMIT_MS = 60_000;
