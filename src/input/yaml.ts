import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from "yaml";
import * as z from "zod";
import { messageOf, SetupError } from "./setup-error.ts";
import { MIB } from "./size.ts";
import { suggestName } from "./suggest.ts";
import { readText, requireSize } from "./text.ts";

export const MAX_YAML_BYTES = MIB;
const MAX_YAML_DEPTH = 64;
const MAX_YAML_ALIASES = 1000;

export type YamlOptions = {
  /** Keys whose scalars are kept as typed, at any depth below them: version `1.10` is not `1.1`. */
  verbatimKeys?: readonly string[];
  /** Makes unknown keys of a strict schema survivable: each is reported here and left out. */
  onUnknownKey?: (message: string) => void;
};

export function readYaml<T>(
  path: string,
  schema: z.ZodType<T>,
  options: YamlOptions & { shownAs?: string } = {},
): T {
  const file = options.shownAs ?? path;
  return parseYaml(readText(path, MAX_YAML_BYTES, file), file, schema, options);
}

/** An empty document counts as an empty map. Each fault is reported with its line and column. */
export function parseYaml<T>(text: string, file: string, schema: z.ZodType<T>, options: YamlOptions = {}): T {
  requireSize(file, Buffer.byteLength(text), MAX_YAML_BYTES);
  // The parser takes seconds to give up on thousands of opening brackets.
  if (new RegExp(`([[{]\\s*){${MAX_YAML_DEPTH + 1}}`).test(text)) throw tooDeep(file);
  const lineCounter = new LineCounter();
  const document = parseDocument(withPlainSpaces(text), { lineCounter, prettyErrors: false, merge: true });
  const at = (offset: number) => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${line}:${col}`;
  };
  const [syntaxError] = document.errors;
  if (syntaxError) {
    const fence = text.search(/^```/m);
    if (fence >= 0)
      throw new SetupError(`${at(fence)}: this is a Markdown fence. Remove the lines of backticks.`);
    throw new SetupError(`${at(syntaxError.pos[0])}: ${syntaxError.message}. Mend the YAML here.`);
  }
  const value = toValue(document, file, options.verbatimKeys ?? []);

  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.flatMap((issue) => describeIssue(issue, schema));
  const located = ({ path, message }: Fault) => `${at(offsetOf(document, path))}: ${message}`;
  const fatal = faults.filter((fault) => !(fault.isUnknownKey && options.onUnknownKey));
  if (fatal.length > 0) throw new SetupError(fatal.slice(0, 20).map(located).join("\n"));
  for (const fault of faults) {
    options.onUnknownKey?.(located(fault));
    document.deleteIn(fault.path);
  }
  return schema.parse(toValue(document, file, []));
}

/** Text that is copied from a web page has no-break spaces, which YAML takes for letters. Those within a value stay. */
function withPlainSpaces(text: string): string {
  const plain = (part: string) => part.replace(NO_BREAK_SPACE, " ");
  return text.replace(/^.+$/gm, (line) => {
    if (plain(line) === line) return line;
    const [start = ""] = /^\s*(?:-\s+)*(?:[^\s:]+\s*:(?:\s+|$))?/.exec(line) ?? [];
    const value = line.slice(start.length);
    // A collection on one line has spaces between its parts too.
    if (/^[[{]/.test(value)) return plain(line);
    const end = value.search(/(?<!\s)\s+(#|$)/);
    return plain(start) + (end < 0 ? value : value.slice(0, end) + plain(value.slice(end)));
  });
}

const NO_BREAK_SPACE = /[\u00a0\u2007\u202f]/g;

function toValue(document: Document, file: string, verbatimKeys: readonly string[]): unknown {
  visit(document, {
    Node(_key, _node, ancestors) {
      // Each level of a map is two ancestors: the map and its pair.
      if (ancestors.length > 2 * MAX_YAML_DEPTH) throw tooDeep(file);
    },
    Pair(_key, pair) {
      if (!isScalar(pair.key) || !verbatimKeys.includes(String(pair.key.value)) || !isNode(pair.value))
        return;
      visit(pair.value, {
        Scalar(_position, scalar) {
          if (scalar.value !== null) scalar.value = scalar.source ?? scalar.value;
        },
      });
    },
  });
  try {
    return document.toJS({ maxAliasCount: MAX_YAML_ALIASES }) ?? {};
  } catch (cause) {
    throw new SetupError(`${file}: ${messageOf(cause)}. Write the values out in place of the aliases.`, {
      cause,
    });
  }
}

const tooDeep = (file: string) =>
  new SetupError(`${file} nests more than ${MAX_YAML_DEPTH} levels deep. Flatten it.`);

type Fault = { path: PropertyKey[]; message: string; isUnknownKey: boolean };

function describeIssue(issue: z.core.$ZodIssue, schema: z.ZodType): Fault[] {
  if (issue.code !== "unrecognized_keys") {
    const name = issue.path.length > 0 ? issue.path.join(".") : "the file";
    return [{ path: issue.path, message: `${name}: ${issue.message}`, isUnknownKey: false }];
  }
  const known = keysAt(schema, issue.path);
  return issue.keys.map((key) => ({
    path: [...issue.path, key],
    message: `unknown key ${key}. ${known.length > 0 ? suggestName(key, known) : "Remove it."}`,
    isUnknownKey: true,
  }));
}

/** The keys that the schema allows in the map at `path`. */
function keysAt(schema: z.core.$ZodType, path: readonly PropertyKey[]): string[] {
  const [step, ...rest] = path;
  if (schema instanceof z.ZodObject) {
    if (step === undefined) return Object.keys(schema.shape);
    const child: z.core.$ZodType | undefined = schema.shape[String(step)];
    return child ? keysAt(child, rest) : [];
  }
  if (schema instanceof z.ZodArray) return keysAt(schema.element, rest);
  if (schema instanceof z.ZodRecord) return keysAt(schema.valueType, rest);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
  if (schema instanceof z.ZodPipe) return [...keysAt(schema.in, path), ...keysAt(schema.out, path)];
  const { def } = schema._zod;
  return "innerType" in def && def.innerType instanceof z.ZodType ? keysAt(def.innerType, path) : [];
}

/** Where the key at `path` was written, or else its nearest ancestor. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  if (path.length === 0) return 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path.at(-1)))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, path.slice(0, -1));
}
