import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { CLI } from "./cli.ts";
import type { Files } from "./folders.ts";

/** Shell scripts cost no compiler. */
export const sh = (body: string) => `#!/bin/sh\n${body}\n`;

export const SUM = sh('read a b; echo "$((a + b))"');
/** Right unless a number is negative. */
export const NAIVE_SUM = sh('read a b; echo "$(($(echo "$a + $b" | tr -d -)))"');

export const SUM_CASES: Files = { "1.in": "1 2\n", "1.ans": "3\n", "2.in": "5 -7\n", "2.ans": "-2\n" };

/** Starts a command that goes on running. `next` gives what it prints from now up to a match. */
export function startForkjudge(args: string[], cwd: string) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd });
  const exited = once(child, "close");
  let unread = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => {
      unread += chunk;
    });
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  async function next(pattern: RegExp) {
    await expect.poll(() => unread, { timeout: 60_000 }).toMatch(pattern);
    const text = unread;
    unread = "";
    return text;
  }
  return { child, next, exitCode: async () => (await exited)[0] };
}
