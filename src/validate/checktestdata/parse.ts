import { suggestName } from "../../input/suggest.ts";
import { parseExpression, parseName, parseTest, parseVariable } from "./parse-expression.ts";
import type { Action, Command, Loop, Notation, Range, Variable } from "./syntax.ts";
import { scriptError, TokenStream, tokenize } from "./tokens.ts";

/** The last command is the EOF that every script ends with, written or not. */
export function parseCommands(source: string, file: string): Command[] {
  const tokens = new TokenStream(tokenize(source, file));
  const commands = parseBlock(tokens);
  const { kind, text, place } = tokens.next;
  if (kind !== "end") throw scriptError(place, `this ${text} belongs to no IF, REP or WHILE. Remove it.`);
  return [...commands, { kind: "end-of-file", keyword: "EOF", place }];
}

function parseBlock(tokens: TokenStream): Command[] {
  const commands: Command[] = [];
  while (tokens.next.kind !== "end" && !tokens.isAt("END", "ELSE")) {
    commands.push(parseCommand(tokens, ALL_COMMANDS));
  }
  return commands;
}

type Parsers = Readonly<Record<string, (tokens: TokenStream, place: string) => Action>>;

function parseCommand(tokens: TokenStream, parsers: Parsers): Command {
  const { kind, text: keyword, place } = tokens.next;
  if (kind !== "keyword" && kind !== "name") throw tokens.unexpected("a command");
  const parse = kind === "keyword" ? parsers[keyword] : undefined;
  if (!parse) {
    const suggestion = suggestName(keyword, Object.keys(parsers));
    throw scriptError(place, `${keyword.slice(0, 40)} is not a command that can stand here. ${suggestion}`);
  }
  tokens.take();
  return { ...tokens.nested(() => parse(tokens, place)), keyword, place };
}

const withArguments = (parse: (tokens: TokenStream) => Action) => (tokens: TokenStream) =>
  tokens.inParentheses(() => parse(tokens));

/** Those that can separate a loop's rounds. */
const SIMPLE_COMMANDS: Parsers = {
  SPACE: () => ({ kind: "space" }),
  NEWLINE: () => ({ kind: "newline" }),
  INT: withArguments((tokens) => ({
    kind: "integer",
    range: parseRange(tokens),
    target: parseTarget(tokens),
  })),
  FLOAT: withArguments((tokens) => parseFloatArguments(tokens, { hasDecimals: false })),
  FLOATP: withArguments((tokens) => parseFloatArguments(tokens, { hasDecimals: true })),
  STRING: withArguments((tokens) => ({ kind: "string", text: parseExpression(tokens) })),
  REGEX: withArguments((tokens) => ({
    kind: "regex",
    pattern: parseExpression(tokens),
    target: parseTarget(tokens),
  })),
  ASSERT: withArguments((tokens) => ({ kind: "assert", test: parseTest(tokens) })),
  SET: withArguments((tokens) => ({
    kind: "set",
    assignments: tokens.commaList(() => parseAssignment(tokens)),
  })),
  UNSET: withArguments((tokens) => ({ kind: "unset", names: tokens.commaList(() => parseName(tokens)) })),
};

const ALL_COMMANDS: Parsers = {
  ...SIMPLE_COMMANDS,
  EOF: () => ({ kind: "end-of-file" }),
  REP: (tokens, place) => parseLoop(tokens, place, { by: "count", hasCounter: false }),
  REPI: (tokens, place) => parseLoop(tokens, place, { by: "count", hasCounter: true }),
  WHILE: (tokens, place) => parseLoop(tokens, place, { by: "test", hasCounter: false }),
  WHILEI: (tokens, place) => parseLoop(tokens, place, { by: "test", hasCounter: true }),
  IF(tokens, place) {
    const test = tokens.inParentheses(() => parseTest(tokens));
    const whenTrue = parseBlock(tokens);
    const whenFalse = tokens.accept("ELSE") ? parseBlock(tokens) : [];
    closeBlock(tokens, place);
    return { kind: "if", test, whenTrue, whenFalse };
  },
};

function parseLoop(
  tokens: TokenStream,
  place: string,
  shape: { by: "count" | "test"; hasCounter: boolean },
): Loop {
  const head = tokens.inParentheses(() => {
    const counter = shape.hasCounter ? parseVariable(tokens) : null;
    if (counter) tokens.expect(",");
    const bound = shape.by === "count" ? { count: parseExpression(tokens) } : { test: parseTest(tokens) };
    return { counter, bound, separator: tokens.accept(",") ? parseCommand(tokens, SIMPLE_COMMANDS) : null };
  });
  const body = parseBlock(tokens);
  closeBlock(tokens, place);
  return { kind: "loop", ...head, body };
}

function closeBlock(tokens: TokenStream, openedAt: string): void {
  if (tokens.next.kind === "end") throw scriptError(openedAt, "this block never ends. Add its END.");
  tokens.expect("END");
}

function parseFloatArguments(tokens: TokenStream, { hasDecimals }: { hasDecimals: boolean }): Action {
  const range = parseRange(tokens);
  if (hasDecimals) tokens.expect(",");
  const decimals = hasDecimals ? parseRange(tokens) : null;
  const target = parseTarget(tokens);
  return {
    kind: "float",
    range,
    decimals,
    target,
    notation: tokens.accept(",") ? parseNotation(tokens) : null,
  };
}

function parseNotation(tokens: TokenStream): Notation {
  if (tokens.accept("FIXED")) return "FIXED";
  if (tokens.accept("SCIENTIFIC")) return "SCIENTIFIC";
  throw tokens.unexpected("FIXED or SCIENTIFIC");
}

function parseRange(tokens: TokenStream): Range {
  const min = parseExpression(tokens);
  tokens.expect(",");
  return { min, max: parseExpression(tokens) };
}

const parseTarget = (tokens: TokenStream): Variable | null =>
  tokens.accept(",") ? parseVariable(tokens) : null;

function parseAssignment(tokens: TokenStream) {
  const target = parseVariable(tokens);
  tokens.expect("=");
  return { target, value: parseExpression(tokens) };
}
