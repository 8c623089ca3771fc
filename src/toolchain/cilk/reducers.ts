// Each use of a reducer's name becomes a look-up of the current strand's view. In C++ its type becomes
// __fj::Reducer; in C it stays a plain variable. A use that is rewritten by mistake does not compile.
import type { Macro } from "./directives.ts";
import {
  angleDepthOf,
  closingAngle,
  endsOperand,
  forEachRun,
  is,
  rebracket,
  splitAt,
  type Tokens,
  textOf,
  words,
} from "./syntax.ts";
import { type Token, Unsure } from "./tokens.ts";

type File = { tokens: Tokens; isHeader: boolean };

/** Returns the reducers' names. Throws `Unsure` when the whole program must be serial, lest a reducer be raced on. */
export function lowerReducers(
  files: readonly File[],
  known: { isCpp: boolean; macros: readonly Macro[] },
): Set<string> {
  const declarations = declarationsIn(files, known.isCpp);
  const names = new Set(declarations.map(({ name }) => name.text));
  for (const { name, body } of known.macros) {
    const hidden = body.find(({ text }) => REDUCER_KEYWORDS.has(text) || (!known.isCpp && names.has(text)));
    if (hidden) throw new Unsure(`the macro \`${name}\` hides a reducer`);
  }
  const declared = new Set(declarations.map(({ name }) => name));
  const takesReducer = new Set(declarations.map(({ parameterOf }) => parameterOf));
  for (const declaration of declarations) {
    const { name, monoid, file, isGlobal } = declaration;
    const scopes = isGlobal && file.isHeader ? files.map(({ tokens }) => tokens) : [declaration.scope];
    for (const use of scopes.flatMap((scope) =>
      usesOf(name.text, scope, { takesReducer, isCpp: known.isCpp, declared }),
    )) {
      use.output = known.isCpp ? `__fj::view(${use.text})` : `__FJ_VIEW(${use.text}, ${monoid})`;
    }
    if (!known.isCpp && declaration.registerAt) {
      declaration.registerAt.output = `${declaration.registerAt.output ?? ";"} __FJ_REGISTER(${name.text})`;
    }
  }
  return names;
}

const REDUCER_KEYWORDS = words("cilk_reducer _Hyperobject");
const LIBRARY_REDUCERS = words("opadd_reducer ostream_reducer holder");
const STORAGE_WORDS = words("static extern typedef inline mutable thread_local friend");

type Declaration = {
  name: Token;
  /** The two functions, as text. */
  monoid: string;
  file: File;
  scope: Tokens;
  isGlobal: boolean;
  /** The function that it is a parameter of. */
  parameterOf: string | null;
  /** The semicolon that ends a local's declaration. */
  registerAt: Token | null;
};

/** Outer declarations come first, so that an inner one of the same name has the last word. */
function declarationsIn(files: readonly File[], isCpp: boolean): Declaration[] {
  const aliases = new Map<string, string>();
  const declarations: Declaration[] = [];
  const surroundings = new Map<Token | null, { run: Tokens; at: number }>();
  for (const file of files.toSorted((a, b) => Number(b.isHeader) - Number(a.isHeader))) {
    forEachRun(file.tokens, (run, opener) => {
      for (const [index, token] of run.entries()) {
        if (token.close) surroundings.set(token, { run, at: index });
        const type = reducerTypeAt(run, index, aliases);
        if (!type) continue;
        if (is(token, "cilk_reducer")) lowerType(run, index, isCpp);
        const start = run.slice(0, index).findLastIndex((part) => is(part, ";", "{")) + 1;
        const prefix = run.slice(start, index);
        const isParameter = is(opener ?? undefined, "(");
        const semicolon = run.findIndex((part, at) => at >= type.end && is(part, ";"));
        const declarators = splitAt(run.slice(type.end, semicolon < 0 ? undefined : semicolon), ",").slice(
          0,
          isParameter ? 1 : undefined,
        );
        if (is(prefix[0], "using") && prefix[1]) aliases.set(prefix[1].text, type.monoid);
        for (const declarator of declarators) {
          const [name, follower] = is(declarator[0], "&") ? declarator.slice(1) : declarator;
          const isPlain = name?.kind === "word" && !is(follower, "[");
          const outer = surroundings.get(opener);
          const isMember = outer?.run
            .slice(Math.max(0, outer.at - 2), outer.at)
            .some((part) => is(part, "struct", "union"));
          if (!isCpp && (!isPlain || isParameter || isMember || is(follower, "("))) {
            throw new Unsure(
              `the reducer on line ${token.line} is not a plain variable, which is all that can be lowered in C`,
            );
          }
          if (!isPlain) continue;
          if (prefix.some((part) => is(part, "typedef"))) {
            aliases.set(name.text, type.monoid);
            continue;
          }
          const body = outer?.run.slice(outer.at + 1).find((part) => is(part, "{", ";"));
          const isAutomatic = opener !== null && !prefix.some((part) => STORAGE_WORDS.has(part.text));
          declarations.push({
            name,
            monoid: type.monoid,
            file,
            scope: isParameter ? (body ? [body] : []) : run.slice(type.end),
            isGlobal: opener === null,
            parameterOf: isParameter ? (outer?.run[outer.at - 1]?.text ?? null) : null,
            registerAt: isAutomatic ? (run[semicolon] ?? null) : null,
          });
        }
      }
    });
  }
  return declarations;
}

/** `end` is the index after the type's last token. */
function reducerTypeAt(run: Tokens, index: number, aliases: ReadonlyMap<string, string>) {
  const [token, next] = [run[index], run[index + 1]];
  if (!token) return null;
  if (is(token, "cilk_reducer") && next?.text === "(") return { monoid: textOf(next.inner), end: index + 2 };
  const monoid = aliases.get(token.text);
  const isLibrary = LIBRARY_REDUCERS.has(token.text) && is(next, "<");
  // An alias is not yet a type where it is being declared.
  if (!isLibrary && (monoid === undefined || is(next, ";", "="))) return null;
  const end = is(next, "<") ? closingAngle(run, index + 1) + 1 : index + 1;
  return end > 0 && !is(run[end - 1], ">>") ? { monoid: monoid ?? "", end } : null;
}

function lowerType(run: Tokens, index: number, isCpp: boolean): void {
  const [keyword, functions] = [run[index], run[index + 1]];
  if (!keyword || !functions || !isCpp) return;
  let start = index;
  let depth = 0;
  for (let token = run[start - 1]; token; token = run[--start - 1]) {
    depth += angleDepthOf(token);
    const isPartOfType =
      (token.kind === "word" && !STORAGE_WORDS.has(token.text)) || is(token, "::", "*", "<");
    if (depth > 0 || (depth === 0 && !isPartOfType)) break;
  }
  const first = run[start];
  if (!first || first === keyword)
    throw new Unsure(`the type of the reducer on line ${keyword.line} cannot be read`);
  first.output = `__fj::Reducer<${first.text}`;
  keyword.output = "";
  rebracket(functions, ", ", "> ");
}

type UseContext = { isCpp: boolean; declared: ReadonlySet<Token>; takesReducer: ReadonlySet<string | null> };

/** The places where the name stands for the view. Elsewhere it is the reducer itself, or something else. */
function usesOf(name: string, scope: Tokens, { takesReducer, isCpp, declared }: UseContext): Token[] {
  const uses: Token[] = [];
  const callees = new Map<Token | null, Token | undefined>();
  forEachRun(scope, (run, opener) => {
    const callee = callees.get(opener);
    const isCaptureList = opener?.text === "[" && !endsOperand(callee);
    const wantsReducer =
      opener?.text === "(" && (is(callee, "__builtin_addressof") || takesReducer.has(callee?.text ?? ""));
    for (const [index, token] of run.entries()) {
      const [previous, next] = [run[index - 1], run[index + 1]];
      if (token.close) callees.set(token, previous);
      if (token.text !== name || declared.has(token) || isCaptureList) continue;
      if (is(previous, ".", "->", "::") || is(next, "(", "{", "::")) continue;
      if (previous?.kind === "word" && endsOperand(previous)) {
        // In C++ the look-up passes other variables through, so shadowing does no harm.
        if (isCpp) continue;
        throw new Unsure(`line ${token.line} declares another \`${name}\` where a reducer has that name`);
      }
      const isWholeArgument = (!previous || is(previous, ",")) && (!next || is(next, ","));
      if (!(wantsReducer && isWholeArgument)) uses.push(token);
    }
  });
  return uses;
}
