// How the program's functions take their arguments, as far as their declarations tell.
import { variablesDeclaredBy } from "./declarations.ts";
import {
  closingAngle,
  endsOperand,
  forEachRun,
  is,
  outsideAngles,
  splitAt,
  type Tokens,
  words,
} from "./syntax.ts";
import type { Token } from "./tokens.ts";

/**
 * Mirrors `Passing` in native/cilk/include/forkjudge/spawn.hpp. A `named_value` is of a type that the argument may
 * first be converted to, and so may be a `const_reference`.
 */
export type Passing = "unknown" | "value" | "named_value" | "reference" | "const_reference";

export type Signature = { kind: "function" | "member" | "lambda"; parameters: Passing[]; required: number };

export type Signatures = ReadonlyMap<string, readonly Signature[]>;

/** Every declaration of a function or of a named lambda, by name. */
export function signaturesIn(files: readonly Tokens[]): Signatures {
  const signatures = new Map<string, Signature[]>();
  const templateParameters = templateParametersIn(files);
  const classBodies = new Set<Token | null>();
  const add = (name: Token | undefined, kind: Signature["kind"], list: Token) => {
    const parts = splitAt(list.inner, ",", "declaration").filter(
      (part) => part.length > 1 || !is(part[0], "void"),
    );
    if (!name || !parts.every(looksLikeParameter)) return;
    const parameters = parts.map((part) => passingOf(part, templateParameters));
    const required = parts.filter((part) => !part.some((token) => is(token, "=", "..."))).length;
    signatures
      .set(name.text, signatures.get(name.text) ?? [])
      .get(name.text)
      ?.push({ kind, parameters, required });
  };
  const visit = (run: Tokens, opener: Token | null) => {
    let isExpression = is(opener ?? undefined, "(", "[");
    let isClassHead = false;
    const plain = outsideAngles(run, "declaration");
    for (const [index, token] of plain.entries()) {
      const [third, second, previous] = [plain[index - 3], plain[index - 2], plain[index - 1]];
      if (is(token, "(") && is(previous, "[") && is(second, "=")) {
        add(third, "lambda", token);
        // A recursive lambda is handed itself.
        const [self] = variablesDeclaredBy(splitAt(token.inner, ",")[0] ?? []);
        if (self?.type.some((part) => is(part, "auto"))) add(self.name, "lambda", token);
      } else if (
        is(token, "(") &&
        previous?.kind === "word" &&
        !isExpression &&
        followsType(plain, index - 1)
      ) {
        add(previous, classBodies.has(opener) || is(second, "::") ? "member" : "function", token);
      }
      if (is(token, "{") && isClassHead) classBodies.add(token);
      isClassHead = is(token, "class", "struct", "union") || (isClassHead && !is(token, ";", "{", "("));
      isExpression = is(token, "=", "return") || (isExpression && !is(token, ";", "{"));
    }
  };
  for (const tokens of files) forEachRun(tokens, visit);
  return signatures;
}

/** How each of `count` arguments is passed, where all the declarations that could take them agree. */
export function passingsOf(signatures: readonly Signature[], count: number): Passing[] {
  const isOpenEnded = ({ parameters }: Signature) => parameters.at(-1) === "unknown";
  const candidates = signatures.filter(
    (each) => each.required <= count && (count <= each.parameters.length || isOpenEnded(each)),
  );
  return Array.from({ length: count }, (_, position) => {
    const passings = new Set(candidates.map(({ parameters }) => parameters[position] ?? "unknown"));
    if (passings.has("named_value")) passings.delete("value");
    const [passing = "unknown", ...others] = passings;
    return others.length === 0 ? passing : "unknown";
  });
}

/** Templates and variadic functions of the standard library that copy, or only read, every argument. */
export const BY_VALUE_LIBRARY = words(`sort stable_sort partial_sort nth_element merge inplace_merge partition
  stable_partition copy copy_n copy_if move fill fill_n iota transform for_each generate reverse rotate unique
  accumulate reduce inner_product partial_sum inclusive_scan exclusive_scan count count_if find find_if min_element
  max_element lower_bound upper_bound swap_ranges uninitialized_copy uninitialized_fill printf fprintf`);

const BUILT_IN = words("const volatile signed unsigned bool char short int long float double auto");

function followsType(tokens: Tokens, name: number): boolean {
  let start = name;
  while (is(tokens[start - 1], "::")) start -= 2;
  const previous = tokens[start - 1];
  return is(previous, "*", "&", "&&") || (previous?.kind === "word" && endsOperand(previous));
}

const looksLikeParameter = (tokens: Tokens) =>
  variablesDeclaredBy(tokens).length > 0 ||
  BUILT_IN.has(tokens[0]?.text ?? "") ||
  is(tokens.at(-1), "*", "&", "&&") ||
  tokens.some((token) => is(token, "..."));

function passingOf(parameter: Tokens, templateParameters: ReadonlySet<string>): Passing {
  const [declaration = []] = splitAt(parameter, "=", "declaration");
  const plain = outsideAngles(declaration, "declaration");
  const has = (...texts: string[]) => plain.some((token) => is(token, ...texts));
  const isDeduced = declaration.some(({ text }) => text === "auto" || templateParameters.has(text));
  if (has("...")) return "unknown";
  if (has("&", "&&")) return has("const") && !has("*") && !isDeduced ? "const_reference" : "reference";
  // As in `int (&row)[8]`.
  if (plain.some((token) => is(token, "(") && is(token.inner[0], "&"))) return "reference";
  const type = variablesDeclaredBy(declaration)[0]?.type ?? plain;
  const isBuiltIn = type.every(({ text }) => BUILT_IN.has(text));
  return has("*", "[") || isBuiltIn || (isDeduced && !has("typename")) ? "value" : "named_value";
}

function templateParametersIn(files: readonly Tokens[]): Set<string> {
  const names = new Set<string>();
  const visit = (run: Tokens) => {
    for (const [index, token] of run.entries()) {
      if (!is(token, "template") || !is(run[index + 1], "<")) continue;
      const list = run.slice(index + 2, Math.max(0, closingAngle(run, index + 1)));
      for (const [at, part] of list.entries())
        if (is(list[at - 1], "class", "typename")) names.add(part.text);
    }
  };
  for (const tokens of files) forEachRun(tokens, visit);
  return names;
}
