// Output of Cilksan, ThreadSanitizer or Cilkscale that a person saved.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { SetupError } from "../input/setup-error.ts";
import { MIB } from "../input/size.ts";
import { readText } from "../input/text.ts";
import type { Races, Region } from "../result/analyses.ts";
import { looksLikeCilksan, parseCilksan } from "./cilksan.ts";
import { type CilkscaleTable, parseCilkscale } from "./cilkscale.ts";
import { distinctRaces, type Locate } from "./race-lines.ts";
import type { RaceLog } from "./race-log.ts";
import { looksLikeThreadSanitizer, parseThreadSanitizer } from "./thread-sanitizer.ts";

export type SavedOutput =
  | { kind: "races"; tool: string; log: RaceLog; races: Races }
  | { kind: "scaling"; table: CilkscaleTable; regions: Region[] };

export const MAX_SAVED_OUTPUT_BYTES = 32 * MIB;
const MAX_QUOTED_FILE_BYTES = 4 * MIB;

export function readSavedOutput(path: string): SavedOutput {
  const text = readText(path, MAX_SAVED_OUTPUT_BYTES);
  const detector = DETECTORS.find(({ wrote }) => wrote(text));
  if (detector) {
    const log = detector.parse(text);
    return { kind: "races", tool: detector.tool, log, races: racesOf(log, dirname(path)) };
  }
  const tables = parseCilkscale(text).filter(({ rows }) => rows.length > 0);
  const main = tables.find(({ rows }) => rows[0]?.work !== undefined) ?? tables[0];
  if (!main) {
    throw new SetupError(
      `${path} holds neither a race report nor a row of Cilkscale's. Cilksan writes to standard error, so save that (2> FILE); Cilkscale writes to the file named by CILKSCALE_OUT when the program ends.`,
    );
  }
  // Several runs may have been saved one after another.
  const columnsOf = ({ unit, rows }: CilkscaleTable) => [unit, ...Object.keys(rows[0] ?? {})].join();
  const rows = tables.filter((table) => columnsOf(table) === columnsOf(main)).flatMap((table) => table.rows);
  const damagedLine = tables.find((table) => table.damagedLine !== null)?.damagedLine ?? null;
  const table = { unit: main.unit, rows, damagedLine };
  return { kind: "scaling", table, regions: regionsOf(table) };
}

const DETECTORS = [
  { tool: "Cilksan", wrote: looksLikeCilksan, parse: parseCilksan },
  { tool: "ThreadSanitizer", wrote: looksLikeThreadSanitizer, parse: parseThreadSanitizer },
];

function racesOf(log: RaceLog, folder: string): Races {
  const races = distinctRaces(log.races, locatorNear(folder));
  const count = log.summaries.at(-1);
  if (races.length > 0 || count) {
    const note =
      races.length === 0 ? `The summary counts ${count}, but their reports are not in the file.` : null;
    return { status: "found", races, cases: [], note };
  }
  const note = "There is no summary, so the program crashed or was stopped, or the file is cut short.";
  return count === 0
    ? { status: "none", races, cases: [], note: null }
    : { status: "inconclusive", races, cases: [], note };
}

const LIBRARY =
  /^\/usr\/(local\/)?(include|lib)|\/include\/(c\+\+|cilk)\/|\/lib\/clang\/|libsanitizer\/|compiler-rt\/|(^|\/)\.cilk\//;
const NATIVE_SOURCE = /\.(c|cc|cpp|cxx|h|hh|hpp)$/i;

/** Lines are quoted when the source is still where it was, or lies beside the saved output. */
function locatorNear(folder: string): Locate {
  const linesByFile = new Map<string, string[]>();
  const read = (file: string) => {
    const isQuotable = (path: string) => {
      const stats = NATIVE_SOURCE.test(path) && existsSync(path) ? statSync(path) : null;
      return stats?.isFile() && stats.size <= MAX_QUOTED_FILE_BYTES;
    };
    const path = [file, join(folder, basename(file))].find(isQuotable);
    try {
      return path ? readText(path, MAX_QUOTED_FILE_BYTES).split("\n") : [];
    } catch (error) {
      if (error instanceof SetupError) return [];
      throw error;
    }
  };
  return ({ file, line }) => {
    if (file === null || line === null || LIBRARY.test(file)) return null;
    const lines = linesByFile.get(file) ?? read(file);
    linesByFile.set(file, lines);
    return { file, line, source: lines[line - 1] ?? "" };
  };
}

/** Counts, such as Minstructions, stay as they are. */
function regionsOf({ unit, rows }: CilkscaleTable): Region[] {
  const scaled = (value = Number.NaN) => (unit === "seconds" ? 1000 * value : value);
  return rows.map((row) => ({
    tag: row.tag,
    workMs: scaled(row.work),
    spanMs: scaled(row.span),
    parallelism: row.parallelism ?? Number.NaN,
    burdenedSpanMs: scaled(row.burdenedSpan),
    burdenedParallelism: row.burdenedParallelism ?? Number.NaN,
    times: (row.times ?? []).map(({ workers, time }) => ({ workers, medianMs: 1000 * time })),
  }));
}
