// As much of the preprocessor as the lowering needs: which text is live, and which macros hide Cilk.
import { flatten, is, KEYWORDS, type Tokens } from "./syntax.ts";
import { type Token, tokenize } from "./tokens.ts";

export type Directive = { token: Token; name: string; operands: Token[] };

export type Macro = {
  token: Token;
  name: string;
  isFunctionLike: boolean;
  parameters: string[];
  body: Token[];
};

export type LiveText = { code: Token[]; directives: Directive[] };

/**
 * Drops the branches of `#if` that are not taken, where they hold Cilk and the condition is plain. Other branches
 * all stay, and are numbered. `definedElsewhere` names the macros of the program's other files.
 */
export function liveTextOf(
  tokens: Tokens,
  known: { isCpp: boolean; definedElsewhere: ReadonlySet<string> },
): LiveText {
  const live: LiveText = { code: [], directives: [] };
  const defined = new Map<string, boolean | null>([...PREDEFINED, ["__cplusplus", known.isCpp]]);
  const isDefined = (name: string) => {
    if (defined.has(name)) return defined.get(name) ?? null;
    return name.startsWith("_") || known.definedElsewhere.has(name) ? null : false;
  };
  const matters = conditionalsThatMatter(tokens);
  const open: Conditional[] = [];
  let pragmas: Token[] = [];
  for (const [index, token] of tokens.entries()) {
    const directive = token.kind === "directive" ? directiveOf(token) : null;
    if (directive && /^(if|el|endif)/.test(directive.name)) {
      follow(directive, open, { branch: index + 1, matters: matters.has(token), isDefined });
    } else if (open.some(({ isLive }) => isLive === false)) {
      // Should the branch be taken after all, the build fails, and the serial projection is used instead.
      token.output =
        tokens[index - 1]?.kind === "directive" && tokens[index - 1]?.output === null ? "#error" : "";
    } else if (directive) {
      live.directives.push(directive);
      if (directive.name === "pragma") pragmas.push(token);
      const isCertain = open.every(({ isLive }) => isLive === true);
      if (/^(define|undef)$/.test(directive.name)) {
        defined.set(directive.operands[0]?.text ?? "", isCertain ? directive.name === "define" : null);
      }
    } else {
      Object.assign(token, { pragmas, branch: open.findLast(({ isLive }) => isLive === null)?.branch ?? 0 });
      live.code.push(token);
      pragmas = [];
    }
  }
  return live;
}

export function directiveOf(token: Token): Directive {
  const [name, ...operands] = tokenize(token.text.slice(1));
  return { token, name: name?.text ?? "", operands };
}

export function macrosOf(directives: readonly Directive[]): Macro[] {
  return directives.flatMap(({ token, name, operands: [macro, ...rest] }) => {
    if (name !== "define" || !macro) return [];
    const isFunctionLike = is(rest[0], "(") && rest[0]?.start === macro.end;
    const body = isFunctionLike ? rest.slice(rest.findIndex((part) => is(part, ")")) + 1) : rest;
    const parameters = rest
      .slice(0, rest.length - body.length)
      .flatMap(({ kind, text }) => (kind === "word" ? text : []));
    return { token, name: macro.text, isFunctionLike, parameters, body };
  });
}

/** Other names for the keywords: OpenCilk's own, and macros such as `#define parallel_for cilk_for`. */
export function aliasesOf(macros: readonly Macro[]): Map<string, string> {
  const aliases = new Map(RESERVED_SPELLINGS);
  const meanings = new Map<string, Set<string>>();
  for (const { name, isFunctionLike, body } of macros) {
    const text = isFunctionLike ? "" : body.map((token) => aliases.get(token.text) ?? token.text).join(" ");
    meanings.set(name, (meanings.get(name) ?? new Set()).add(text));
  }
  for (const [name, [meaning = "", ...others]] of meanings) {
    if (others.length === 0 && KEYWORDS.has(meaning)) aliases.set(name, meaning);
  }
  return aliases;
}

/** The macros that expand to a keyword, directly or through others, but for the aliases. */
export function macrosWithCilk(macros: readonly Macro[], aliases: ReadonlyMap<string, string>): Set<string> {
  const users = new Map<string, string[]>();
  for (const { name, body } of macros) {
    for (const { text } of flatten(body))
      users
        .set(text, users.get(text) ?? [])
        .get(text)
        ?.push(name);
  }
  const found = new Set([...KEYWORDS, ...aliases.keys()]);
  for (const name of found) for (const user of users.get(name) ?? []) found.add(user);
  return new Set([...found].filter((name) => !KEYWORDS.has(name) && !aliases.has(name)));
}

/** A macro among the tokens that expands to one of `operators` outside any bracket, and so is no single operand. */
export function macroSpilling(
  operators: ReadonlySet<string>,
  tokens: Tokens,
  macros: ReadonlyMap<string, Macro>,
): string | undefined {
  const spills = ({ text }: Token) => {
    const reached = new Set([text]);
    for (const name of reached) {
      let depth = 0;
      for (const token of macros.get(name)?.body ?? []) {
        depth += depthChangeOf(token);
        if (depth === 0 && operators.has(token.text)) return true;
        if (depth === 0) reached.add(token.text);
      }
    }
    return false;
  };
  return tokens.find(spills)?.text;
}

const depthChangeOf = (token: Token) => Number(is(token, "(", "[", "{")) - Number(is(token, ")", "]", "}"));

const RESERVED_SPELLINGS = Object.entries({
  _Cilk_for: "cilk_for",
  _Cilk_spawn: "cilk_spawn",
  _Cilk_sync: "cilk_sync",
  _Cilk_scope: "cilk_scope",
  _Hyperobject: "cilk_reducer",
});

const PREDEFINED = ["__cilk", "__GNUC__", ...KEYWORDS].map((name) => [name, true] as const);

/** Null stands for "cannot tell". */
type Conditional = { branch: number; matters: boolean; isLive: boolean | null; wasTaken: boolean | null };

type IsDefined = (name: string) => boolean | null;

function follow(
  directive: Directive,
  open: Conditional[],
  at: { branch: number; matters: boolean; isDefined: IsDefined },
) {
  const previous = directive.name.startsWith("if") ? { matters: at.matters, wasTaken: false } : open.pop();
  if (!previous || directive.name === "endif") return;
  const holds = previous.matters ? evaluate(directive, at.isDefined) : null;
  const isLive = previous.wasTaken || holds === false ? false : previous.wasTaken === null ? null : holds;
  const wasTaken = isLive === false ? previous.wasTaken : isLive;
  open.push({ branch: at.branch, matters: previous.matters, isLive, wasTaken });
}

function evaluate({ name, operands }: Directive, isDefined: IsDefined): boolean | null {
  const negate = (value: boolean | null) => (value === null ? null : !value);
  const condition = operands.map(({ text }) => text).join(" ");
  if (name === "else") return true;
  if (name.endsWith("ndef")) return negate(isDefined(condition));
  if (name.endsWith("def")) return isDefined(condition);
  if (/^\d+$/.test(condition)) return Number(condition) !== 0;
  const [, not, defined, macro] = /^(! )?(defined )?(?:\( )?(\w+)(?: \))?$/.exec(condition) ?? [];
  if (!macro) return null;
  // A macro that is defined may still be 0.
  const value = defined || macro.startsWith("__c") || isDefined(macro) === false ? isDefined(macro) : null;
  return not ? negate(value) : value;
}

/** The `#if`s whose branches hold Cilk or a lone bracket, such as that of `extern "C" {`. */
function conditionalsThatMatter(tokens: Tokens): Set<Token> {
  const matter = new Set<Token>();
  const open: { token: Token; depth: number }[] = [];
  let depth = 0;
  for (const token of tokens) {
    const name = token.kind === "directive" ? directiveOf(token).name : "";
    const innermost = open.at(-1);
    const isUnbalanced = /^(el|endif)/.test(name) && innermost?.depth !== depth;
    if (innermost && (isUnbalanced || /cilk/i.test(token.text))) matter.add(innermost.token);
    if (name.startsWith("if")) open.push({ token, depth });
    if (name === "endif" && open.pop() && innermost && matter.has(innermost.token))
      matter.add(open.at(-1)?.token ?? token);
    depth += depthChangeOf(token);
  }
  return matter;
}
