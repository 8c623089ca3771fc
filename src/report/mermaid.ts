// The speedup plot for a comment. GitHub draws Mermaid itself, so it shows in private repositories too.
// Only numbers and our own words go into it: Mermaid has no escaping that holds in every version.
import { type Curves, SERIES_NAMES, type SeriesKey, seriesOf, speedupCeilingOf } from "./curves.ts";
import { formatSpeedup } from "./format.ts";

/** Older Mermaid draws no legend, so the key below the chart names each curve by a square of its colour. */
const INKS = {
  observed: { color: "#2f81f7", square: "🟦" },
  linear: { color: "#3fa34d", square: "🟩" },
  burdened: { color: "#e8890c", square: "🟧" },
  span: { color: "#a371f7", square: "🟪" },
} satisfies Record<SeriesKey, { color: string; square: string }>;

const MAX_LABELLED_WORKERS = 16;
const MAX_STEPS = 256;

export function mermaidChartOf(curves: Curves): { source: string; key: string } {
  const { maxWorkers } = curves;
  const series = seriesOf(curves);
  const ceiling = speedupCeilingOf(curves);
  // Mermaid spaces values evenly, so each curve gives one for every worker count, timed or not.
  const steps = Math.min(maxWorkers - 1, MAX_STEPS);
  const counts = Array.from({ length: steps + 1 }, (_, step) => 1 + (step * (maxWorkers - 1)) / steps);
  // The last is drawn on top.
  const drawn = series.toReversed();
  const config = {
    xyChart: { width: 700, height: 360 },
    themeVariables: { xyChart: { plotColorPalette: drawn.map(({ key }) => INKS[key].color).join(", ") } },
  };
  const source = [
    `%%{init: ${JSON.stringify(config)}}%%`,
    "xychart-beta",
    '  title "Speedup over one worker"',
    `  x-axis "Workers" ${maxWorkers <= MAX_LABELLED_WORKERS ? `[${counts.join(", ")}]` : `1 --> ${maxWorkers}`}`,
    `  y-axis "Self-speedup" 0 --> ${round(ceiling)}`,
    ...drawn.map(({ key, speedupAt }) => {
      const values = counts.map((workers) => round(Math.min(speedupAt(workers), ceiling)));
      const name = `${SERIES_NAMES[key]}${speedupAt(maxWorkers) > ceiling ? " (higher)" : ""}`;
      return `  line "${name}" [${values.join(", ")}]`;
    }),
  ];
  const entries = series.map(({ key, speedupAt }) => {
    const speedup = speedupAt(maxWorkers);
    const remark = speedup > ceiling ? " (off the chart, drawn along its top)" : "";
    return `${INKS[key].square} ${SERIES_NAMES[key]} ${formatSpeedup(speedup)}${remark}`;
  });
  return { source: source.join("\n"), key: `On ${maxWorkers} workers: ${entries.join(" · ")}` };
}

const round = (value: number): number => Number(value.toFixed(2));
