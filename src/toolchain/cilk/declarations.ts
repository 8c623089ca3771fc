import { is, outsideAngles, STATEMENT_WORDS, splitAt, type Tokens } from "./syntax.ts";
import type { Token } from "./tokens.ts";

export type Declared = {
  name: Token;
  shape: "reference" | "pointer" | "array" | "value";
  /** What precedes the name, without template arguments. */
  type: Tokens;
  /** What follows the name. */
  initializer: Tokens;
};

/** The variables that a statement, a parameter or the start of a `for` declares. None, if it is anything else. */
export function variablesDeclaredBy(tokens: Tokens): Declared[] {
  const withoutMonoid = tokens.filter(
    (token, at) => !is(token, "cilk_reducer") && !is(tokens[at - 1], "cilk_reducer"),
  );
  const declarators = splitAt(withoutMonoid, ",", "declaration").map(declaratorOf);
  const type = declarators[0]?.type ?? [];
  const hasType =
    type[0] !== undefined && (type[0].kind === "word" || is(type[0], "::")) && !is(type.at(-1), "::");
  if (!hasType || type.some(({ text }) => STATEMENT_WORDS.has(text))) return [];
  return declarators.filter((declared) => declared !== null);
}

/** The integers among `code`, which is not nested, that are declared as in `static const int CUTOFF = 64`. */
export function staticConstantsIn(code: Tokens): Set<string> {
  const spelt = code.map(({ text }) => text).join(" ");
  const integer =
    /\b(?:static const|const static)(?: (?:std ::|unsigned|int|long|short|bool|char|\w+_t)){1,4} (\w+) =/g;
  return new Set([...spelt.matchAll(integer)].map(([, name = ""]) => name));
}

function declaratorOf(tokens: Tokens): Declared | null {
  const plain = outsideAngles(tokens, "declaration");
  const end = plain.findIndex((token) => token.kind !== "word" && !is(token, "::", "*", "&", "&&"));
  const type = end < 0 ? plain : plain.slice(0, end);
  const follower = plain[end];
  const name = type.pop();
  if (name?.kind !== "word" || (follower && !is(follower, "=", "(", "{", "[", ":", ";"))) return null;
  return { name, type, shape: shapeOf(type, follower), initializer: tokens.slice(tokens.indexOf(name) + 1) };
}

function shapeOf(type: Tokens, follower: Token | undefined): Declared["shape"] {
  if (type.some((token) => is(token, "&", "&&"))) return "reference";
  if (is(follower, "[")) return "array";
  return type.some((token) => is(token, "*")) ? "pointer" : "value";
}
