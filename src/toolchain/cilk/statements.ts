import type { Macro } from "./directives.ts";
import { is, MAX_NESTING, type Tokens } from "./syntax.ts";
import { type Token, Unsure } from "./tokens.ts";

export type Statement = {
  /** `cilk_spawn` is the form that is followed by a block or a control statement. A spawned call is `simple`. */
  kind:
    | "simple"
    | "block"
    | "loop"
    | "branch"
    | "switch"
    | "label"
    | "try"
    | "cilk_for"
    | "cilk_scope"
    | "cilk_spawn";
  tokens: Tokens;
  /** The tokens that belong to none of its children. */
  head: Tokens;
  children: Statement[];
};

/**
 * Splits tokens into statements. It accepts anything, since the compiler is the judge of syntax: the members of a
 * class or a namespace come out as simple statements, with the bodies of functions among their tokens.
 */
export function parseStatements(tokens: Tokens, macros: ReadonlyMap<string, Macro>, depth = 0): Statement[] {
  let position = 0;
  const next = (offset = 0) => tokens[position + offset];

  function statement(nesting: number): Statement {
    if (nesting > MAX_NESTING) throw new Unsure("the file is nested too deeply");
    const start = position;
    const head: Token[] = [];
    const children: Statement[] = [];
    const take = (count: number) => {
      head.push(...tokens.slice(position, position + count));
      position += count;
    };
    const takeThrough = (end: string) => {
      while (next() && !is(next(), end)) take(1);
      take(1);
    };
    const child = () => next() && children.push(statement(nesting + 1));
    const finish = (kind: Statement["kind"]) => ({
      kind,
      tokens: tokens.slice(start, position),
      head,
      children,
    });

    const first = next();
    if (first?.text === "{") {
      position += 1;
      children.push(...parseStatements(first.inner, macros, nesting + 1));
      return finish("block");
    }
    const control = first && controlOf(first, [next(1), next(2)], macros);
    if (!control) {
      takeThrough(";");
      return finish("simple");
    }
    if (is(first, "case")) takeThrough(":");
    else take(control.headLength);
    child();
    if (is(first, "do")) takeThrough(";");
    if (is(first, "if") && is(next(), "else")) {
      take(1);
      child();
    }
    while (is(first, "try") && is(next(), "catch")) {
      take(2);
      child();
    }
    return finish(control.kind);
  }

  const statements: Statement[] = [];
  while (next()) statements.push(statement(depth));
  return statements;
}

/** Whether a `goto`, or one of `jumps`, leads from inside the statement to outside it. */
export function jumpsOut(statement: Statement, jumps: readonly string[]): boolean {
  const labels = new Set<string | undefined>();
  const targets: (string | undefined)[] = [];
  const escapes = (
    { kind, head: [first, second], children }: Statement,
    uncaught: readonly string[],
  ): boolean => {
    if (kind === "label") labels.add(first?.text);
    if (is(first, "goto")) targets.push(second?.text);
    const remaining = uncaught.filter((jump) => !JUMPS_CAUGHT[kind]?.includes(jump));
    return is(first, ...uncaught) || children.some((child) => escapes(child, remaining));
  };
  return escapes(statement, jumps) || targets.some((target) => !labels.has(target));
}

const JUMPS_CAUGHT: Partial<Record<Statement["kind"], string[]>> = {
  switch: ["break"],
  loop: ["break", "continue"],
  cilk_for: ["break", "continue"],
};

type Control = { kind: Statement["kind"]; headLength: number };

const CONTROLS = new Map<string, Control>([
  ["for", { kind: "loop", headLength: 2 }],
  ["while", { kind: "loop", headLength: 2 }],
  ["do", { kind: "loop", headLength: 1 }],
  ["if", { kind: "branch", headLength: 2 }],
  ["switch", { kind: "switch", headLength: 2 }],
  ["case", { kind: "label", headLength: 1 }],
  ["_Pragma", { kind: "label", headLength: 2 }],
  ["try", { kind: "try", headLength: 1 }],
  ["cilk_for", { kind: "cilk_for", headLength: 2 }],
  ["cilk_scope", { kind: "cilk_scope", headLength: 1 }],
]);

function controlOf(
  first: Token,
  [second, third]: (Token | undefined)[],
  macros: ReadonlyMap<string, Macro>,
): Control | undefined {
  if (is(first, "if") && is(second, "constexpr")) return { kind: "branch", headLength: 3 };
  if (CONTROLS.has(first.text)) return CONTROLS.get(first.text);
  if (is(first, "cilk_spawn")) {
    return is(second, "{") || CONTROLS.has(second?.text ?? "")
      ? { kind: "cilk_spawn", headLength: 1 }
      : undefined;
  }
  // An attribute, such as [[likely]].
  if (is(first, "[") && is(first.inner[0], "[")) return { kind: "label", headLength: 1 };
  if (first.kind !== "word") return undefined;
  if (is(second, ":")) return { kind: "label", headLength: 2 };

  // A macro such as REP(i, n). The block after it is part of this function, and not the body of another.
  const body = macros.get(first.text)?.body;
  const hasArguments = is(second, "(");
  const isMacro = body !== undefined || (hasArguments && /^[A-Z][A-Z\d_]{2,}$/.test(first.text));
  const isLoopHeader = is(body?.[0], "for", "while", "cilk_for") && is(body?.at(-1), ")");
  const isControl = isLoopHeader || (isMacro && is(hasArguments ? third : second, "{"));
  return isControl ? { kind: "loop", headLength: hasArguments ? 2 : 1 } : undefined;
}
