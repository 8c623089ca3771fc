// Names, titles, compiler messages and program output are other people's text, and must stay text.

/** Safe for a terminal or a log: what could move the cursor or reorder text is spelt out, as in `\x1b`. */
export function printable(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, spell);
}

export const oneLine = (text: string): string => printable(text).replace(/[\n\t]/g, " ");

/** One line of GitHub Markdown that shows `text` as it is, and links to, refers to and notifies nobody. */
export function escapeMarkdown(text: string): string {
  return defuseReferences(oneLine(text))
    .replace(/[\\`*[\]<>|~&$#]|(?<![\p{L}\d])_|_(?![\p{L}\d])|!$/gu, "\\$&")
    .replace(/^(\s*)([-+])/, "$1\\$2")
    .replace(/^(\s*\d+)([.)])(?=\s|$)/, "$1\\$2");
}

const HTML_ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** For text and for quoted attributes, in HTML and SVG. */
export function escapeHtml(text: string): string {
  // Most of a large site's million cells are plain figures.
  if (/^[\w .:%×-]*$/.test(text)) return text;
  return printable(text).replace(/[&<>"'\ufffe\uffff]/g, (character) => HTML_ENTITIES[character] ?? "\ufffd");
}

const WORD_JOINER = "\u2060";

/**
 * GitHub finds mentions, issue numbers, emoji and addresses in the rendered text, where a backslash
 * is already gone. An invisible character is the only thing that stops it.
 */
export const defuseReferences = (text: string): string =>
  text.replace(/@(?=\S)|(?:#|GH-)(?=\d)|:(?=\/\/|[\w+-]{1,60}:)|www(?=\.)/gi, `$&${WORD_JOINER}`);

/** The Actions runner obeys `::` at the start of a logged line, and `##[` anywhere in one. */
export const defuseWorkflowCommands = (text: string): string =>
  text.replace(/^([^\S\n]*:)(?=:)/gm, "$1 ").replaceAll("##[", "## [");

function spell(character: string): string {
  const hex = character.charCodeAt(0).toString(16);
  return hex.length <= 2 ? `\\x${hex.padStart(2, "0")}` : `\\u${hex.padStart(4, "0")}`;
}
