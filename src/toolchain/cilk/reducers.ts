// Each use of a reducer's name becomes a look-up of the current strand's view. In C++ its type becomes
// __fj::Reducer; in C it stays a plain variable. A use that is rewritten by mistake does not compile.
import type { Macro } from "./directives.ts";
import { type NestedFile, type ReducerType, reducerTypesIn, STORAGE_WORDS } from "./reducer-declarations.ts";
import { angleDepthOf, endsOperand, forEachRun, is, rebracket, type Tokens } from "./syntax.ts";
import { type Token, Unsure } from "./tokens.ts";

/** Returns the reducers' names. Throws `Unsure` when the whole program must be serial, lest a reducer be raced on. */
export function lowerReducers(
  files: readonly NestedFile[],
  { isCpp, macros }: { isCpp: boolean; macros: readonly Macro[] },
): Set<string> {
  const types = reducerTypesIn(files);
  const variables = types.flatMap((type) => type.variables);
  const names = new Set(variables.map(({ name }) => name.text));
  for (const { name, parameters, body } of macros) {
    const hidesOne = body.some(
      (token, at) =>
        is(token, "cilk_reducer", "_Hyperobject") ||
        (!isCpp && names.has(token.text) && !parameters.includes(token.text) && !is(body[at - 1], ".", "->")),
    );
    if (hidesOne) throw new Unsure(`the macro \`${name}\` hides a reducer`);
  }
  types.forEach(isCpp ? lowerCppType : requirePlain);

  const context = {
    isCpp,
    declared: new Set(variables.map(({ name }) => name)),
    takesReducer: new Set(variables.map(({ parameterOf }) => parameterOf)),
  };
  for (const { name, monoid, scopes, end } of variables) {
    const view = isCpp ? `__fj::view(${name.text})` : `__FJ_VIEW(${name.text}, ${monoid})`;
    for (const use of scopes.flatMap((scope) => usesOf(name.text, scope, context))) use.output = view;
    if (end && !isCpp) end.output = `${end.output ?? ";"} __FJ_REGISTER(${name.text})`;
  }
  return names;
}

function requirePlain({ run, index, isPlain }: ReducerType): void {
  if (isPlain) return;
  throw new Unsure(
    `the reducer on line ${run[index]?.line} is not a plain variable, which is all that can be lowered in C`,
  );
}

function lowerCppType({ run, index }: ReducerType): void {
  const [keyword, functions] = [run[index], run[index + 1]];
  if (keyword?.text !== "cilk_reducer" || !functions) return;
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
