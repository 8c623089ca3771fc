import * as z from "zod";
import { expectation, groupsOf, type PackageSource } from "../format.ts";
import { globMatcher } from "../glob.ts";
import { listOf } from "../grading-yaml.ts";
import { byName, filesBelow, parentOf } from "../names.ts";
import type { Case, Example, Expectation, Group, PackageProgram } from "../problem.ts";
import { type Demands, demandsOfFolder } from "./example-folders.ts";
import type { Edition } from "./metadata.ts";
import { readSettings, withoutNulls } from "./settings.ts";

const SUBMISSIONS_YAML = "submissions/submissions.yaml";

const Verdicts = listOf(
  z
    .string()
    .toUpperCase()
    .pipe(z.enum(["AC", "WA", "TLE", "RTE"])),
);

const DEMAND_KEYS = {
  permitted: Verdicts.optional(),
  required: Verdicts.optional(),
  score: z
    .union([z.number(), z.tuple([z.number(), z.number()])], "Give a number, or a list of two")
    .optional(),
  message: z.string().optional(),
  use_for_time_limit: z
    .union([z.boolean(), z.enum(["lower", "upper"])], "Give true, false, lower or upper")
    .optional(),
};
const RULE_KEYS = {
  ...DEMAND_KEYS,
  language: z.string().optional(),
  entrypoint: z.string().optional(),
  authors: z.unknown().optional(),
  model_solution: z.unknown().optional(),
};
const CaseDemands = z.strictObject(DEMAND_KEYS);

/** Any other key of a rule is a glob of cases, with demands on those alone. */
const RuleYaml = z
  .preprocess((value) => withoutNulls(value ?? {}), z.object(RULE_KEYS).catchall(CaseDemands))
  .transform(
    ({
      permitted,
      required,
      score,
      message,
      use_for_time_limit,
      language,
      entrypoint,
      authors: _authors,
      model_solution: _model,
      ...byCases
    }) => ({
      demands: { permitted, required, score, message, use_for_time_limit },
      language,
      entrypoint,
      byCases,
    }),
  );
const SubmissionsYaml = z.record(z.string(), RuleYaml);

type Rule = { demands: Demands; language?: string; entrypoint?: string; byCases: Record<string, Demands> };

type Context = {
  source: PackageSource;
  edition: Edition;
  cases: readonly Case[];
  data: Group;
  programAt(name: string): PackageProgram;
};

export function readExamples(context: Context): Example[] {
  const { source } = context;
  const yaml = readSettings(source, SUBMISSIONS_YAML, SubmissionsYaml, { harmlessKeys: [] }) ?? {};
  const names = listSubmissions(source);
  const folders = new Set(names.map(parentOf));
  const rules = new Map<string, Rule>();
  for (const folder of folders) {
    const demands = demandsOfFolder(folder, context.edition, source.findings);
    if (demands) rules.set(folder, { demands, byCases: {} });
  }
  // A folder's bare name overrides its default key by key, and any other glob adds to it.
  for (const [glob, rule] of Object.entries(yaml)) {
    const stated = Object.entries(rule.demands).filter(([, value]) => value !== undefined);
    rules.set(glob, { ...rule, demands: { ...rules.get(glob)?.demands, ...Object.fromEntries(stated) } });
  }

  const examples = new Map(
    names.map((name): [string, Example] => [
      name,
      { ...context.programAt(`submissions/${name}`), isAccepted: false, expectations: [] },
    ]),
  );
  for (const [glob, rule] of rules) {
    const origin = glob in yaml ? `${glob} in submissions.yaml` : `its folder, ${glob}`;
    const matched = names.filter(globMatcher(glob)).flatMap((name) => examples.get(name) ?? []);
    if (matched.length === 0 && !/^[a-z_]+(\/\*)?$/.test(glob)) {
      source.findings.warn(
        SUBMISSIONS_YAML,
        `${glob} matches no submission. Write its path below submissions/.`,
      );
    }
    const expectations = expectationsOf(rule, origin, context);
    for (const example of matched) {
      example.expectations = [...example.expectations, ...expectations];
      if (rule.language) example.language = rule.language;
      if (rule.entrypoint) example.entryPoint = rule.entrypoint;
      if (rule.demands.permitted?.join() === "AC") example.isAccepted = true;
    }
  }
  return [...examples.values()];
}

/** Such as `accepted/sum.c`. */
function listSubmissions({ files, findings }: PackageSource): string[] {
  const names = new Set<string>();
  for (const path of filesBelow(files, "submissions").keys()) {
    const [folder, entry] = path.split("/");
    if (entry !== undefined) names.add(`${folder}/${entry}`);
    else if (!/\.(yaml|md|txt)$/.test(path)) {
      findings.warn(`submissions/${path}`, "is not run. Move it into a folder such as submissions/accepted.");
    }
  }
  return [...names].sort(byName);
}

function expectationsOf(rule: Rule, origin: string, { cases, data, source }: Context): Expectation[] {
  const expectations = [toExpectation(rule.demands, origin, cases, null)];
  for (const [glob, demands] of Object.entries(rule.byCases)) {
    const matches = globMatcher(glob);
    const matched = cases.filter(({ name }) => matches(name));
    const where = `${glob} under ${origin}`;
    if (matched.length === 0) {
      source.findings.error(
        SUBMISSIONS_YAML,
        `${where} matches no case. Write a name below data/, such as secret/group1.`,
      );
      continue;
    }
    expectations.push(toExpectation({ ...demands, score: undefined }, where, matched, null));
    if (demands.score === undefined) continue;
    // A score belongs to each group that the glob names, and not to the set of their cases.
    const groups = groupsOf(data).filter(({ name }) => matches(name) && !matches(parentOf(name)));
    if (groups.length === 0)
      source.findings.error(SUBMISSIONS_YAML, `${where} has a score, but is no group. Name a group.`);
    expectations.push(
      ...groups.map(({ name }) => toExpectation({ score: demands.score }, where, matched, name)),
    );
  }
  return expectations.filter(
    (each) => each.permitted || each.required || each.score || each.message || each.isPartial,
  );
}

function toExpectation(
  demands: Demands,
  origin: string,
  cases: readonly Case[],
  group: string | null,
): Expectation {
  const { score, use_for_time_limit: use } = demands;
  const permitted = demands.permitted ?? (use === "lower" ? (["AC", "WA", "RTE"] as const) : null);
  const required = demands.required ?? (use === "upper" ? (["TLE"] as const) : null);
  const implied =
    required?.join() === "TLE" ? "upper" : permitted && !permitted.includes("TLE") ? "lower" : null;
  const [min, max] = typeof score === "number" ? [score, score] : (score ?? []);
  return expectation(origin, cases, {
    group,
    permitted,
    required,
    score: min === undefined || max === undefined ? null : { min, max },
    isPartial: demands.isPartial ?? false,
    message: demands.message || null,
    timeLimitBound: use === false ? null : typeof use === "string" ? use : implied,
  });
}
