// Blocks as GitHub Markdown.
import { markdownTable } from "markdown-table";
import {
  type Block,
  DIFF_MARKS,
  isNumeric,
  type Span,
  spansOf,
  type Table,
  type Text,
  type Tone,
  titleOf,
} from "./blocks.ts";
import { defuseReferences, escapeHtml, escapeMarkdown, oneLine, printable } from "./escape.ts";
import { mermaidChartOf } from "./mermaid.ts";

export const renderMarkdown = (blocks: readonly Block[]): string =>
  `${blocks.map(renderBlock).join("\n\n")}\n`;

const MARKS = { good: "✅", bad: "❌", warning: "⚠️", tip: "💡" } satisfies Record<Tone, string>;

function renderBlock(block: Block): string {
  switch (block.kind) {
    case "headline":
      return `## ${MARKS[block.tone]} ${inline(block.text)}`;
    case "title":
      return `## ${inline(block.text)}`;
    case "heading":
      return `### ${inline(block.text)}`;
    case "paragraph":
      return `${block.tone ? `${MARKS[block.tone]} ` : ""}${inline(block.text)}`;
    case "list":
      return block.items.map((item) => `- ${inline(item)}`).join("\n");
    case "table":
      return renderTable(block);
    case "code":
      return fence("text", block.text);
    case "diff":
      return fence(
        "diff",
        block.lines.map(({ side, text }) => `${DIFF_MARKS[side]} ${oneLine(text)}`).join("\n"),
      );
    case "chart": {
      const { source, key } = mermaidChartOf(block.curves);
      return `${fence("mermaid", source)}\n\n${key}`;
    }
    case "details": {
      const summary = escapeHtml(defuseReferences(oneLine(block.summary)));
      return `<details><summary>${summary}</summary>\n\n${renderMarkdown(block.blocks)}\n</details>`;
    }
    case "foot":
      return `<sub>${inline(block.text)}</sub>`;
  }
}

function inline(text: Text): string {
  // Neighbouring strings are escaped as one, since a mention could begin in one and end in the next.
  const spans: Span[] = [];
  for (const span of spansOf(text)) {
    const last = spans.at(-1);
    if (typeof span === "string" && typeof last === "string") spans[spans.length - 1] = last + span;
    else spans.push(span);
  }
  return spans.map(renderSpan).join("").trim();
}

function renderSpan(span: Span): string {
  if (typeof span === "string") return escapeMarkdown(span);
  if ("strong" in span) return span.strong.trim() && `**${escapeMarkdown(span.strong.trim())}**`;
  if ("link" in span)
    return `[${escapeMarkdown(span.text)}](${span.link.replace(/[\s()<>|\\]/g, percentEncode)})`;
  // Backticks cannot hold a backtick, nor a bar inside a table.
  const needsTag = /[`|]|^\s*$/.test(span.code);
  return needsTag ? `<code>${escapeMarkdown(span.code)}</code>` : `\`${oneLine(span.code)}\``;
}

const percentEncode = (character: string): string =>
  Buffer.from(character).toString("hex").replace(/../g, "%$&");

function renderTable({ columns, rows }: Table): string {
  const cells = [columns.map(titleOf), ...rows].map((row) => row.map(inline));
  const align = columns.map((column) => (isNumeric(column) ? "r" : "l"));
  // Padding would let one long cell multiply the size of the whole table.
  return markdownTable(cells, { align, alignDelimiters: false });
}

/** The fence is longer than any run of backticks inside, so the text cannot close it. */
function fence(language: string, text: string): string {
  // Markdown parsers stop counting a fence's length somewhere, so very long runs are broken up.
  const body = printable(text).replace(/`{20}(?=`)/g, "$&\u2060");
  const longestRun = (body.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const marks = "`".repeat(longestRun + 1);
  return `${marks}${language}\n${body}\n${marks}`;
}
