// The legacy format's groups: every folder is one, to any depth, and a grader combines its members' results.
import { suggestName } from "../../input/suggest.ts";
import { byName, lineageOf, parentOf } from "../names.ts";
import type { Case, GraderRule, Group } from "../problem.ts";
import type { DataFolder } from "./cases.ts";
import { GRADER_KEYS, type GroupYaml } from "./data-settings.ts";

const DEFAULT_GRADER_FLAGS = [
  ...["worst_error", "first_error", "always_accept", "sum", "avg", "min", "max"],
  ...["ignore_sample", "accept_if_any_accepted"],
];

/** Drafts kept the legacy way of scoring for a while, so the keys in use decide. */
export function usesGraders({ metadata, settings }: DataFolder): boolean {
  const configured = [...settings.own.values()].map(({ yaml }) => yaml);
  if (!metadata.traits.has("scoring"))
    return configured.some((yaml) => yaml.grader_flags?.length || yaml.grading === "custom");
  const hasMaxScores = configured.some(
    (yaml) => yaml.max_score !== undefined || yaml.scoring || yaml.score_aggregation,
  );
  if (hasMaxScores) return false;
  return metadata.edition === "legacy" || configured.some((yaml) => GRADER_KEYS.some((key) => key in yaml));
}

export function graderGroups(cases: readonly Case[], data: DataFolder): Group {
  checkFlags(data);
  const members = new Map<string, (Case | string)[]>([["", []]]);
  for (const testCase of cases) {
    for (const folder of lineageOf(parentOf(testCase.name)).reverse()) {
      if (members.has(folder)) continue;
      members.set(folder, []);
      members.get(parentOf(folder))?.push(folder);
    }
    members.get(parentOf(testCase.name))?.push(testCase);
  }
  const groupAt = (name: string): Group => ({
    name,
    members: (members.get(name) ?? [])
      .map((member) => (typeof member === "string" ? groupAt(member) : member))
      .sort((a, b) => byName(a.name, b.name)),
    rule: ruleOf(data.settings.inherited(name), name === "" && members.has("sample")),
    requirePass: [],
    staticValidation: null,
  });
  return groupAt("");
}

function ruleOf(yaml: GroupYaml, startsWithSamples: boolean): GraderRule {
  const isCustom = yaml.grading === "custom";
  return {
    kind: "grader",
    isCustom,
    // The flag drops a group's first member, which is the samples only at the root.
    flags: (yaml.grader_flags ?? []).filter(
      (flag) => isCustom || startsWithSamples || flag !== "ignore_sample",
    ),
    onReject: yaml.on_reject ?? "break",
    acceptScore: yaml.accept_score ?? 1,
    rejectScore: yaml.reject_score ?? 0,
    range: yaml.range ?? { min: -Infinity, max: Infinity },
  };
}

function checkFlags({ settings, source: { findings } }: DataFolder): void {
  for (const [folder, { file, yaml }] of settings.own) {
    if (settings.inherited(folder).grading === "custom") continue;
    for (const flag of yaml.grader_flags ?? []) {
      if (!DEFAULT_GRADER_FLAGS.includes(flag)) {
        findings.refuse(
          file,
          `grader_flags: ${flag} is not known. ${suggestName(flag, DEFAULT_GRADER_FLAGS)}`,
        );
      } else if (flag === "ignore_sample" && folder !== "") {
        findings.error(
          file,
          "grader_flags: ignore_sample means nothing here. Move it to data/testdata.yaml.",
        );
      }
    }
  }
}
