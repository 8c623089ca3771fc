import type { Region } from "../result/analyses.ts";
import { oneLine } from "./escape.ts";

const WORK_SPAN_HEADER =
  "tag,work (seconds),span (seconds),parallelism,burdened_span (seconds),burdened_parallelism";

/** The merged table that Cilkscale's script writes: a row per region, and a column per worker count. */
export function renderCilkscaleCsv(regions: readonly Region[]): string {
  const timed = regions.flatMap(({ times }) => times.map(({ workers }) => workers));
  const counts = [...new Set(timed)].sort((a, b) => a - b);
  const header = [WORK_SPAN_HEADER, ...counts.map((count) => `${count}c time (seconds)`)];
  const rows = regions.map((region) => {
    const timesMs = counts.map((count) => region.times.find(({ workers }) => workers === count)?.medianMs);
    const figures = [
      region.workMs / 1000,
      region.spanMs / 1000,
      region.parallelism,
      region.burdenedSpanMs / 1000,
      region.burdenedParallelism,
      ...timesMs.map((ms) => (ms ?? Number.NaN) / 1000),
    ];
    return [tagCell(region.tag), ...figures.map(numberCell)];
  });
  return [header, ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}

/** A tag is the program's own text, which a spreadsheet must not take for a formula. */
function tagCell(tag: string): string {
  const text = oneLine(tag).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Six significant digits, `nan` and `inf`, as a C++ stream prints them. */
function numberCell(value: number): string {
  if (Number.isFinite(value)) return String(Number(value.toPrecision(6)));
  return Number.isNaN(value) ? "nan" : "inf";
}
