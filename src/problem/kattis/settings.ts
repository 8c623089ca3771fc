import * as z from "zod";
import { readText } from "../../input/text.ts";
import { MAX_YAML_BYTES, parseYaml } from "../../input/yaml.ts";
import type { PackageSource } from "../format.ts";

/** An argument of `1e-6` or a name of `007` must reach its reader as it was typed. */
const VERBATIM_KEYS = [
  ...[
    "problem_format_version",
    "name",
    "uuid",
    "version",
    "constants",
    "hint",
    "message",
    "require_pass",
    "args",
  ],
  ...["input_validator", "output_validator", "static_validator", "output_visualizer"].map(
    (tool) => `${tool}_args`,
  ),
  ...["validator", "input_validator", "output_validator", "grader"].map((tool) => `${tool}_flags`),
];

/** The legacy format writes arguments as one string, and 2025-09 as a list. */
export const Words = z.union([
  z.array(z.string()),
  z.string().transform((text) => text.split(/\s+/).filter(Boolean)),
]);

/**
 * One of the package's YAML files; undefined when it is absent or refused. An unknown key is an error that judging
 * survives, unless it looks like a slip for a key that changes verdicts: `time_limt` must not mean "no limit".
 */
export function readSettings<T>(
  { files, findings }: PackageSource,
  name: string,
  schema: z.ZodType<T>,
  options: { harmlessKeys: readonly string[]; fill?: (text: string) => string },
): T | undefined {
  const path = files.get(name);
  if (path === undefined) return undefined;
  const onUnknownKey = (message: string) => {
    const meant = /Did you mean (\w+)\?$/.exec(message)?.[1];
    findings[meant === undefined || options.harmlessKeys.includes(meant) ? "error" : "refuse"](name, message);
  };
  return findings.attempt(name, () => {
    const text = readText(path, MAX_YAML_BYTES, name);
    return parseYaml(options.fill?.(text) ?? text, name, schema, {
      verbatimKeys: VERBATIM_KEYS,
      onUnknownKey,
    });
  });
}

/** A map in which a key with no value counts as absent, as it does where a template's lines are commented out. */
export const settingsMap = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.preprocess(withoutNulls, z.strictObject(shape).partial());

export function withoutNulls(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).filter(([, entry]) => entry !== null));
}

/** Keys that judging accepts with any value. */
export const uncheckedKeys = (keys: readonly string[]) =>
  Object.fromEntries(keys.map((key) => [key, z.unknown()])) as Record<never, z.ZodUnknown>;
