// Blocks for a terminal or a log. Every `judge` loads this, so it imports no library.
import {
  type Block,
  DIFF_MARKS,
  type DiffLine,
  isNumeric,
  plainTextOf,
  type Span,
  spansOf,
  type Table,
  type Text,
  type Tone,
  titleOf,
} from "./blocks.ts";
import { type Curves, SERIES_NAMES, seriesOf, speedupCeilingOf } from "./curves.ts";
import { defuseWorkflowCommands, oneLine, printable } from "./escape.ts";
import { formatSpeedup, plural } from "./format.ts";

export function renderText(blocks: readonly Block[], options: { color: boolean }): string {
  const paint: Paint = (style, text) => (options.color ? `\u001b[${STYLES[style]}m${text}\u001b[0m` : text);
  return `${defuseWorkflowCommands(renderBlocks(blocks, paint))}\n`;
}

const STYLES = { bold: "1", dim: "2", good: "32", bad: "31", warning: "33", tip: "36" };
type Paint = (style: keyof typeof STYLES, text: string) => string;

const MARKS = { good: "✓", bad: "✗", warning: "!", tip: "→" } satisfies Record<Tone, string>;
const DIFF_STYLES = { both: "dim", expected: "good", actual: "bad" } as const;
const BAR_CELLS = 40;

function renderBlocks(blocks: readonly Block[], paint: Paint): string {
  const parts = blocks.map((block, index) => {
    const previous = blocks[index - 1];
    const gap = previous === undefined ? "" : belongsTo(previous, block) ? "\n" : "\n\n";
    return gap + renderBlock(block, paint);
  });
  return parts.join("");
}

/** Whether `block` follows `previous` with no blank line. */
function belongsTo(previous: Block, block: Block): boolean {
  if (["title", "heading", "foot"].includes(block.kind)) return false;
  if (["headline", "title", "heading"].includes(previous.kind)) return true;
  return previous.kind === "paragraph" && ["paragraph", "list", "code", "diff"].includes(block.kind);
}

function renderBlock(block: Block, paint: Paint): string {
  switch (block.kind) {
    case "headline":
      return paint("bold", paint(block.tone, `${MARKS[block.tone]} ${plain(block.text)}`));
    case "title":
    case "heading":
      return paint("bold", plain(block.text));
    case "paragraph":
      return `${block.tone ? `${paint(block.tone, MARKS[block.tone])} ` : ""}${styled(block.text, paint)}`;
    case "list":
      return block.items.map((item) => `  - ${styled(item, paint)}`).join("\n");
    case "table":
      return renderTable(block, paint);
    case "code":
      return printable(block.text)
        .split("\n")
        .map((line) => `  ${paint("dim", "│")} ${line}`.trimEnd())
        .join("\n");
    case "diff":
      return block.lines.map((line) => renderDiffLine(line, paint)).join("\n");
    case "chart":
      return renderBars(block.curves, paint);
    case "details":
      return renderBlocks([{ kind: "heading", text: block.summary }, ...block.blocks], paint);
    case "foot":
      return paint("dim", plain(block.text));
  }
}

const plain = (text: Text): string => oneLine(spansOf(text).map(plainTextOf).join(""));

const styled = (text: Text, paint: Paint): string =>
  spansOf(text)
    .map((span) => styledSpan(span, paint))
    .join("");

function styledSpan(span: Span, paint: Paint): string {
  if (typeof span === "string") return oneLine(span);
  return "link" in span ? oneLine(`${span.text} (${span.link})`) : paint("bold", plain([span]));
}

const renderDiffLine = ({ side, text }: DiffLine, paint: Paint): string =>
  `  ${paint(DIFF_STYLES[side], `${DIFF_MARKS[side]} ${oneLine(text)}`)}`;

function renderTable({ columns, rows }: Table, paint: Paint): string {
  const cells = [columns.map(titleOf), ...rows].map((row) => row.map(plain));
  const widths = columns.map((_, index) =>
    cells.reduce((widest, row) => Math.max(widest, widthOf(row[index] ?? "")), 0),
  );
  const lines = cells.map((row) => {
    const padded = row.map((cell, index) => {
      const padding = " ".repeat(Math.max(0, (widths[index] ?? 0) - widthOf(cell)));
      return isNumeric(columns[index]) ? padding + cell : cell + padding;
    });
    return `  ${padded.join("  ")}`.trimEnd();
  });
  return lines.map((line, index) => (index === 0 ? paint("dim", line) : line)).join("\n");
}

/** Near enough for names: accents that combine take no cell, and East Asian letters take two. */
const widthOf = (text: string): number =>
  text.replace(/[\u0300-\u036f]/g, "").replace(/[\u2e80-\ud7a3\uff01-\uff60]/g, "  ").length;

/** A bar for each observed speedup, then one for each other curve at the largest worker count. */
function renderBars(curves: Curves, paint: Paint): string {
  const ceiling = speedupCeilingOf(curves);
  const bar = (label: string, speedup: number, isObserved: boolean) => {
    const length = Math.max(1, Math.round((BAR_CELLS * Math.min(speedup, ceiling)) / ceiling));
    const cells = (isObserved ? "█" : "░").repeat(length) + (speedup > ceiling ? "»" : "");
    return `  ${label.padEnd(22)}${paint(isObserved ? "tip" : "dim", cells)} ${formatSpeedup(speedup)}`;
  };
  return [
    ...curves.observed.map(({ workers, speedup }) =>
      bar(`${SERIES_NAMES.observed}, ${plural(workers, "worker")}`, speedup, true),
    ),
    ...seriesOf(curves)
      .filter(({ key }) => key !== "observed")
      .map(({ key, speedupAt }) => bar(SERIES_NAMES[key], speedupAt(curves.maxWorkers), false)),
  ].join("\n");
}
