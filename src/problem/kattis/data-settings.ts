import * as z from "zod";
import type { PackageSource } from "../format.ts";
import { numeric } from "../grading-yaml.ts";
import { parentOf } from "../names.ts";
import type { Constants } from "./constants.ts";
import { readSettings, settingsMap, Words } from "./settings.ts";

export const GRADER_KEYS = ["on_reject", "grading", "grader_flags", "accept_score", "reject_score", "range"];
const GROUP_FILES = ["test_group.yaml", "testdata.yaml"];

const NamedFlags = z.strictObject({ name: z.string(), flags: Words.default([]) });
const ArgsByValidator = z.union([
  Words,
  NamedFlags.transform(({ name, flags }) => ({ [name]: flags })),
  z.record(z.string(), Words),
]);
const Score = numeric(z.number());
const MaxScore = z.union(
  [numeric(z.number().min(0)), z.literal("unbounded")],
  "Give a number, 0 or more, or unbounded",
);
const Aggregation = z.enum(["pass-fail", "sum", "min"]);

const Range = z.string().transform((text, context) => {
  const [min = Number.NaN, max = Number.NaN, ...rest] = text
    .trim()
    .split(/\s+/)
    .map((word) => Number(word.replace(/inf$/i, "Infinity")));
  if (!(min <= max) || rest.length > 0)
    context.addIssue("Give the lowest and the highest score, such as 0 100");
  return { min, max };
});

const CASE_KEYS = {
  args: Words,
  input_validator_args: ArgsByValidator,
  input_validator_flags: ArgsByValidator,
  output_validator_args: Words,
  output_validator_flags: z.union([Words, NamedFlags]),
  input_visualizer_args: z.unknown(),
  output_visualizer_args: Words,
  full_feedback: z.boolean(),
};

const CaseYaml = settingsMap({ ...CASE_KEYS, hint: z.string(), description: z.unknown() });

const GroupYaml = settingsMap({
  ...CASE_KEYS,
  max_score: MaxScore,
  score_aggregation: Aggregation,
  require_pass: Words,
  static_validation_score: z.union(
    [numeric(z.number().min(0)), z.literal("pass-fail")],
    "Give a number, 0 or more, or pass-fail",
  ),
  static_validator_args: Words,
  // The drafts' way to write the first three.
  scoring: settingsMap({
    score: MaxScore,
    max_score: MaxScore,
    aggregation: Aggregation,
    require_pass: Words,
  }),
  on_reject: z.enum(["break", "continue"]),
  grading: z.enum(["default", "custom"]),
  grader_flags: Words,
  accept_score: Score,
  reject_score: Score,
  range: Range,
});

export type CaseYaml = z.infer<typeof CaseYaml>;
export type GroupYaml = z.infer<typeof GroupYaml>;

const harmlessKeys = ["hint", "description", "input_visualizer_args", "output_visualizer_args"];

/** The test_group.yaml or testdata.yaml of each folder of data/, by the folder's name below data/. */
export class DataSettings {
  readonly own = new Map<string, { file: string; yaml: GroupYaml }>();
  readonly #inherited = new Map<string, GroupYaml>();

  constructor(source: PackageSource, data: PackageSource["files"], constants: Constants) {
    for (const name of data.keys()) {
      if (!GROUP_FILES.some((file) => name === file || name.endsWith(`/${file}`))) continue;
      const file = `data/${name}`;
      const other = this.own.get(parentOf(name));
      if (other) source.findings.refuse(file, `configures the same group as ${other.file}. Merge the two.`);
      const yaml = readSettings(source, file, GroupYaml, { harmlessKeys, fill: constants.inText }) ?? {};
      this.own.set(parentOf(name), { file, yaml });
    }
  }

  /** Each key from the nearest folder that sets it. */
  inherited(folder: string): GroupYaml {
    const known = this.#inherited.get(folder);
    if (known) return known;
    const merged = {
      ...(folder === "" ? {} : this.inherited(parentOf(folder))),
      ...this.own.get(folder)?.yaml,
    };
    this.#inherited.set(folder, merged);
    return merged;
  }
}

export const readCaseYaml = (source: PackageSource, caseName: string): CaseYaml | undefined =>
  readSettings(source, `data/${caseName}.yaml`, CaseYaml, { harmlessKeys });
