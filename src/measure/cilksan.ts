import { RaceAccess } from "../result/analyses.ts";
import {
  frameOf,
  type LoggedAccess,
  linesOf,
  MAX_FRAMES,
  MAX_LOGGED_RACES,
  type RaceLog,
} from "./race-log.ts";

/** Reads Cilksan's standard error, which may be mixed with the program's own output, or abridged. */
export function parseCilksan(text: string): RaceLog {
  const log: RaceLog = { races: [], starts: 0, summaries: [], spawns: null };
  let accesses: LoggedAccess[] = [];
  for (const line of linesOf(text)) {
    const summary = SUMMARY.exec(line);
    if (summary) log.summaries.push(Number(summary[1]));
    if (line.includes("Running Cilksan race detector")) log.starts++;
    if (line.includes("Race detected on location") || line.includes("Allocation context")) accesses = [];

    const [prefix, margin = "", word] = ENTRY.exec(line) ?? [];
    if (prefix === undefined) continue;
    const frame = frameOf(line.slice(prefix.length));
    const kind = RaceAccess.shape.kind.safeParse(word).data;
    if (kind && margin === "*") {
      accesses = [{ kind, frames: [frame] }];
    } else if (kind && margin === "|*" && accesses[0] && accesses.length === 1) {
      const second = { kind, frames: [frame] };
      accesses.push(second);
      if (log.races.length < MAX_LOGGED_RACES) log.races.push([accesses[0], second]);
    } else if (!kind) {
      // `+` marks the callers of the first access, `|+` those of the second, and after both `+` marks shared ones.
      const owners = margin === "|+" ? accesses.slice(1) : accesses;
      for (const { frames } of owners) if (frames.length < MAX_FRAMES) frames.push(frame);
    }
  }
  return log;
}

export const looksLikeCilksan = (text: string): boolean =>
  /Running Cilksan race detector|Race detected on location|Cilksan detected/.test(text);

const SUMMARY = /Cilksan detected (\d{1,15}) distinct race/;
const ENTRY =
  /^\s{0,16}(\|?[*+])\s{1,16}(Read|Write|Free|Realloc|Call|Spawn|Parfor)\b(?: +(?:0x)?[0-9a-f]{1,16}\b)? */;
