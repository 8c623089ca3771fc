import fc from "fast-check";
import markdownIt from "markdown-it";
import { expect, test } from "vitest";
import { renderComment } from "../../src/report/comment.ts";
import { escapeHtml, escapeMarkdown, oneLine } from "../../src/report/escape.ts";
import { renderLeaderboard, renderLeaderboardText } from "../../src/report/leaderboard.ts";
import { renderTerminal } from "../../src/report/terminal.ts";
import {
  accepted,
  entryOf,
  leaderboardWith,
  problemWith,
  SHA,
  timesOn,
  workSpanWith,
} from "../support/results.ts";

const PIECES = [
  ..."\\`*_[]()<>|~&$#!@:-+=.\"' \n\r\ta1é\0\u001b\u009b\u202e\u2028\ud800",
  ...[
    "```",
    "~~~",
    "    ",
    "\n\n",
    "---",
    "1. ",
    "<b>",
    "</details>",
    "<!--",
    "&amp;",
    "![",
    "](x)",
    "::",
    "##[",
  ],
  ...["@staff", "#12", "GH-3", "https://a.example", "www.a.example", ":tada:", "\u001b[2J", "%%{init}%%"],
];
const hostile = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 8 });
const check = (holds: (text: string) => void, numRuns = 200) =>
  fc.assert(
    fc.property(hostile, (text) => void holds(text)),
    { seed: 1, numRuns },
  );

const markdown = markdownIt({ html: true, linkify: true });

/** A result with `text` wherever a student or a problem can put some. */
function resultWith(text: string) {
  const place = { file: text, line: 1 };
  const access = { kind: "Write", location: { ...place, source: text } } as const;
  const sample = { input: text, stderr: text, difference: { line: 1, expected: text, actual: `b${text}` } };
  const base = accepted();
  return accepted({
    verdict: "WA",
    problem: { ...base.problem, name: text, title: text, version: text },
    machine: { ...base.machine, cpu: text },
    cases: [
      {
        name: text,
        verdict: "WA",
        timeMs: 1,
        memoryMiB: 1,
        explanation: text,
        message: text,
        sample,
        pictures: [text],
      },
    ],
    scoring: { objective: "max", maxScore: 1 },
    groups: [{ name: text, verdict: "WA", score: 0, maxScore: 1 }],
    build: {
      log: text,
      diagnostics: [{ ...place, column: 1, severity: "warning", message: text }],
      serialized: [{ ...place, reason: text }],
      vectorized: [place],
    },
    races: { status: "found", races: [{ accesses: [access, access] }], cases: [text], note: text },
    workSpan: { ...workSpanWith(9), regions: [{ ...workSpanWith(9), tag: text, times: timesOn(2) }] },
    skipped: [{ stage: "tiers", reason: text }],
  });
}

const boardWith = (text: string) =>
  leaderboardWith(
    [problemWith([entryOf(text, 1, 2, { members: [text] })], { title: text, version: text })],
    text,
  );

function pagesWith(text: string) {
  const entry = { result: resultWith(text), notes: [text] };
  return (
    renderComment({ sha: SHA, entries: [entry, entry], notices: [text] }) + renderLeaderboard(boardWith(text))
  );
}

test("escaped Markdown shows the text as it was", () => {
  check((text) => {
    const line = oneLine(text).trim();
    fc.pre(line !== "");
    const shown = markdown.render(escapeMarkdown(line)).replaceAll("\u2060", "");
    expect(shown).toBe(`<p>${markdown.utils.escapeHtml(line)}</p>\n`);
  }, 2000);
});

test("no text adds, removes or changes an element of a comment or a leaderboard", () => {
  const tagsOf = (text: string) => markdown.render(pagesWith(text)).match(/<[^>]*>/g);
  const harmless = tagsOf("ax");
  check((text) => expect(tagsOf(`${text}x`)).toEqual(harmless), 100);
});

test("no text mentions anyone or refers to anything, and none enters a chart", () => {
  const chartsOf = (page: string) => page.match(/^```mermaid\n[^`]*/gm);
  const harmless = chartsOf(pagesWith("a"));
  check((text) => {
    const page = pagesWith(text);
    const prose = markdown.render(page).replace(/<code.*?<\/code>|&#39;/gs, "");
    expect(prose).not.toMatch(/@\w|#\d|GH-\d|:\/\/|www\.|:tada:/);
    expect(chartsOf(page)).toEqual(harmless);
  }, 100);
});

test("no text steers a terminal or gives the runner a command", () => {
  check((text) => {
    const options = { color: false, allCases: true, notes: [text] };
    const shown = renderTerminal(resultWith(text), options) + renderLeaderboardText(boardWith(text), options);
    expect(shown).not.toMatch(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]|^\s*::|##\[/mu);
  });
});

test("escaped HTML has no character that could end a text or an attribute", () => {
  check((text) => expect(escapeHtml(text)).not.toMatch(/[<>"']|&(?!(amp|lt|gt|quot|#39);)/));
});

test("ordinary names stay readable in the Markdown itself", () => {
  const text = "secret/group_1/03 on 1.2.0 (a-b), cilk_for";
  expect(escapeMarkdown(text)).toBe(text);
});
