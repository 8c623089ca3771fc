// The checktestdata language, in which `.ctd` input validators are written.
import { isUtf8 } from "node:buffer";
import { runInThisContext } from "node:vm";
import { hasCode } from "../../input/setup-error.ts";
import { MIB } from "../../input/size.ts";
import { decodeText, requireSize } from "../../input/text.ts";
import { compileBlock, type Run } from "./commands.ts";
import { Cursor, DataMismatch } from "./cursor.ts";
import { parseCommands } from "./parse.ts";
import type { Command } from "./syntax.ts";
import { scriptError } from "./tokens.ts";
import { ValueError } from "./values.ts";
import { Slot } from "./variables.ts";

export const MAX_SCRIPT_BYTES = MIB;
export const MAX_DATA_BYTES = 1024 * MIB;
const DEFAULT_TIME_LIMIT_MS = 60_000;

export type Script = { file: string; commands: readonly Command[] };

/** `line` and `column` are in the data. The message names the place in the script. */
export type DataFault = { line: number; column: number; message: string };

/** A script that cannot be understood is a SetupError. */
export function parseScript(bytes: Uint8Array, file: string): Script {
  requireSize(file, bytes.length, MAX_SCRIPT_BYTES);
  // Strings match bytes of the data, so in a script that is not Unicode they stay as they were saved.
  const isUnicode = isUtf8(bytes) || bytes.includes(0);
  const source = Buffer.from(isUnicode ? decodeText(bytes, file) : bytes).toString("latin1");
  return { file, commands: parseCommands(source.replaceAll("\r\n", "\n"), file) };
}

/** Null when the data is valid. A script that goes wrong as it runs, or does not stop, is a SetupError. */
export function checkData(
  script: Script,
  data: Buffer,
  { ignoreWhitespace = false, timeLimitMs = DEFAULT_TIME_LIMIT_MS } = {},
): DataFault | null {
  const slots = new Map<string, Slot>();
  const run: Run = {
    cursor: new Cursor(data, ignoreWhitespace),
    current: undefined,
    slotOf(name) {
      const slot = slots.get(name) ?? new Slot(name);
      slots.set(name, slot);
      return slot;
    },
  };
  try {
    withTimeLimit(compileBlock(script.commands, run), timeLimitMs);
    return null;
  } catch (error) {
    const place = run.current?.place ?? script.file;
    if (error instanceof DataMismatch) {
      return {
        ...locate(data, error.offset),
        message: `${error.message} (${run.current?.keyword} at ${place})`,
      };
    }
    const isTimeOut = hasCode(error, "ERR_SCRIPT_EXECUTION_TIMEOUT");
    if (!isTimeOut && !(error instanceof ValueError)) throw error;
    const { line, column } = locate(data, run.cursor.position);
    const fault =
      error instanceof ValueError
        ? error.message
        : `the script was still running after ${timeLimitMs / 1000} s. Look for a loop that never ends.`;
    throw scriptError(place, `${fault} The data was read up to line ${line}, column ${column}.`);
  }
}

/** Only `vm` can interrupt code that never yields. What it evaluates is this fixed text, never the script. */
function withTimeLimit(work: () => void, timeLimitMs: number): void {
  Object.assign(globalThis, { [WORK]: work });
  try {
    runInThisContext(`globalThis[Symbol.for("${WORK.description}")]()`, { timeout: Math.ceil(timeLimitMs) });
  } finally {
    Reflect.deleteProperty(globalThis, WORK);
  }
}

const WORK = Symbol.for("forkjudge.checktestdata");

function locate(data: Buffer, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let end = data.indexOf(0x0a); end >= 0 && end < offset; end = data.indexOf(0x0a, end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return { line, column: offset - lineStart + 1 };
}
