import { messageOf, SetupError } from "../input/setup-error.ts";

/** Prints a command's outcome: one JSON value with `--json`, and otherwise the text for a person. */
export function printOutcome(options: { json?: boolean }, value: unknown, text: () => string): void {
  process.stdout.write(`${options.json ? JSON.stringify(value, null, 2) : text().trimEnd()}\n`);
}

export function printFailure(error: unknown, options: { json: boolean }): void {
  const isExpected = error instanceof SetupError || (error instanceof Error && "syscall" in error);
  const detail =
    isExpected || !(error instanceof Error) ? messageOf(error) : `internal error: ${error.stack}`;
  process.stderr.write(`forkjudge: ${detail}\n`);
  if (options.json) printOutcome(options, { error: messageOf(error) }, () => "");
}

/** Follows the NO_COLOR and FORCE_COLOR conventions. */
export function wantsColor(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return FORCE_COLOR !== "0";
  return !NO_COLOR && TERM !== "dumb" && process.stdout.isTTY === true;
}

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
