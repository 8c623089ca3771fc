import * as z from "zod";
import type { PackageSource } from "../format.ts";
import { msOf } from "../grading-yaml.ts";
import { type Metadata, PROBLEM_YAML } from "./metadata.ts";
import { readSettings } from "./settings.ts";

const LICENSES = ["unknown", "public domain", "cc0", "cc by", "cc by-sa", "educational", "permission"];

/** Keys of the other version, each with what to write instead. */
const NOT_IN_2025_09 = {
  author: "Write credits.",
  source_url: "Write source: {name: ..., url: ...}.",
  validation: "Remove it: output_validator/ and type say the same.",
  validator_flags: "Write output_validator_args in each test_group.yaml.",
  grading: "Remove it.",
  scoring: "Remove it.",
  "limits.time_multiplier": "Write limits.time_multipliers.ac_to_time_limit.",
  "limits.time_safety_margin": "Write limits.time_multipliers.time_limit_to_tle.",
};
const UPGRADE = "Remove it, or set problem_format_version: 2025-09.";
const NOT_IN_LEGACY = {
  credits: "Write author.",
  embargo_until: UPGRADE,
  languages: UPGRADE,
  allow_file_writing: UPGRADE,
  constants: UPGRADE,
  "limits.time_multipliers": "Write limits.time_multiplier and limits.time_safety_margin.",
  "limits.time_resolution": UPGRADE,
};

const oneOrMore = (item: z.ZodType) => z.union([item, z.array(item).min(1)]);
const People = oneOrMore(
  z.union([
    z.string(),
    z
      .strictObject({ name: z.string(), email: z.string(), orcid: z.string(), kattis: z.string() })
      .partial()
      .required({ name: true }),
  ]),
);
const ROLES = ["authors", "contributors", "testers", "packagers", "acknowledgements"];

/** Each key's shape, and the remedy when it has another. */
const SHAPES_IN_2025_09: Record<string, readonly [z.ZodType, string]> = {
  type: [
    oneOrMore(z.string().regex(/^\S+$/)),
    "Write several types as a list, such as [pass-fail, interactive].",
  ],
  uuid: [z.guid(), "Make one with uuidgen."],
  credits: [
    z.union([
      z.string(),
      z
        .strictObject({
          ...Object.fromEntries(ROLES.map((role) => [role, People])),
          translators: z.record(z.string(), People),
        })
        .partial(),
    ]),
    `Give a name, or a map of people with the keys ${ROLES.join(", ")} and translators.`,
  ],
  source: [
    oneOrMore(z.union([z.string(), z.strictObject({ name: z.string(), url: z.string().optional() })])),
    "Give a name, a map of name and url, or a list of those.",
  ],
  embargo_until: [
    z.union([z.iso.date(), z.iso.datetime()]),
    "Write it as 2030-01-31 or 2030-01-31T12:00:00Z.",
  ],
  keywords: [z.array(z.string()), "Give a list of words."],
  constants: [
    z.record(z.string().regex(/^[a-zA-Z_]\w*$/), z.union([z.string(), z.looseObject({ value: z.string() })])),
    "Name each with letters, digits and _, and give it a value.",
  ],
};
const SHAPES_IN_LEGACY: typeof SHAPES_IN_2025_09 = {
  type: [z.enum(["pass-fail", "scoring"]), "Give pass-fail or scoring, and write interactive in validation."],
  name: [z.string(), "Give one name: a map of languages needs problem_format_version: 2025-09."],
  uuid: [z.guid(), "Make one with uuidgen."],
};

export function checkMetadata(metadata: Metadata, source: PackageSource): void {
  const { findings } = source;
  const { edition, limits = {}, traits } = metadata;
  const fault = (message: string) => findings.error(PROBLEM_YAML, message);
  const typed =
    readSettings(source, PROBLEM_YAML, z.record(z.string(), z.unknown()), { harmlessKeys: [] }) ?? {};
  const has = (key: string) =>
    key.startsWith("limits.") ? key.slice("limits.".length) in limits : typed[key] != null;

  const foreign = { legacy: NOT_IN_LEGACY, draft: {}, "2025-09": NOT_IN_2025_09 }[edition];
  for (const [key, remedy] of Object.entries(foreign)) {
    if (has(key)) fault(`${key} is not a key of the ${edition} format. ${remedy}`);
  }
  const shapes: typeof SHAPES_IN_2025_09 = {
    legacy: SHAPES_IN_LEGACY,
    draft: {},
    "2025-09": SHAPES_IN_2025_09,
  }[edition];
  for (const [key, [shape, remedy]] of Object.entries(shapes)) {
    if (has(key) && !shape.safeParse(typed[key]).success)
      fault(`${key} is not as the format wants it. ${remedy}`);
  }
  if (edition === "legacy") {
    for (const key of ["version", "limits.time_limit"].filter(has)) {
      findings.warn(
        PROBLEM_YAML,
        `${key} is honoured here, but other tools refuse it in a legacy package. Move it to grading.yaml.`,
      );
    }
    if (has("source_url") && !has("source")) fault("source_url needs source. Add that.");
  } else {
    if (!has("name")) fault("name is missing. Add it.");
    if (!has("uuid")) fault("uuid is missing. Make one with uuidgen.");
  }

  const resolution = limits.time_resolution ?? 1;
  if (edition === "2025-09" && limits.time_limit && msOf(limits.time_limit) % msOf(resolution) !== 0) {
    fault(
      `limits.time_limit is no multiple of time_resolution (${resolution}). Set time_resolution: ${limits.time_limit}.`,
    );
  }
  if (limits.validation_passes && !traits.has("multi-pass"))
    fault("limits.validation_passes needs type: multi-pass. Remove it.");
  if (traits.has("score") && !traits.has("scoring"))
    fault("validation: score needs type: scoring. Add that.");
  checkLicense(typed, fault);
}

function checkLicense(typed: Record<string, unknown>, fault: (message: string) => void): void {
  const license = String(typed.license ?? "unknown").toLowerCase();
  const hasAuthors = z.union([z.string(), z.object({ authors: People })]).safeParse(typed.credits).success;
  const hasOwner = hasAuthors || ["rights_owner", "author", "source"].some((key) => typed[key] != null);
  if (!LICENSES.includes(license))
    fault(`license: ${license} is not known. Use one of: ${LICENSES.join(", ")}.`);
  else if (license === "public domain" && typed.rights_owner != null)
    fault("A problem in the public domain has no rights_owner. Remove it.");
  else if (license !== "public domain" && license !== "unknown" && !hasOwner)
    fault(`license: ${license} needs someone to grant it. Add rights_owner.`);
}
