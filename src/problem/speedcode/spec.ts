import * as z from "zod";
import { readText } from "../../input/text.ts";
import { MAX_YAML_BYTES, parseYaml } from "../../input/yaml.ts";
import type { PackageSource } from "../format.ts";

export const SPEC = "SPEC.json";
const Spec = z.object({ title: z.string().nullish(), const_id: z.coerce.string().nullish() });

/** Nothing in SPEC.json affects judging, so no fault in it is fatal. */
export function readSpec(source: PackageSource): { title: string | null; id: string | null } {
  const { files, findings } = source;
  if (!files.has(SPEC))
    findings.error(SPEC, 'is missing. Add it, as {"title": "...", "short_description": "..."}.');
  const spec = findings.attempt(SPEC, () => readSettings(source, SPEC, Spec), "error");
  if (spec && !spec.title) findings.error(SPEC, 'has no title. Add "title": "...".');
  return { title: spec?.title || null, id: spec?.const_id || null };
}

/** Speedcode's settings are JSON or, in older problems, Python literals. YAML reads both, and locates faults. */
export function readSettings<T>({ files }: PackageSource, name: string, schema: z.ZodType<T>): T | undefined {
  const path = files.get(name);
  if (path === undefined) return undefined;
  return parseYaml(readText(path, MAX_YAML_BYTES, name).replace(/^\t+/gm, " "), name, schema);
}
