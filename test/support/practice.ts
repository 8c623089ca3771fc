import type { Files } from "./folders.ts";

/** Shell scripts cost no compiler. */
export const sh = (body: string) => `#!/bin/sh\n${body}\n`;

export const SUM = sh('read a b; echo "$((a + b))"');
/** Right unless a number is negative. */
export const NAIVE_SUM = sh('read a b; echo "$(($(echo "$a + $b" | tr -d -)))"');

export const SUM_CASES: Files = { "1.in": "1 2\n", "1.ans": "3\n", "2.in": "5 -7\n", "2.ans": "-2\n" };
