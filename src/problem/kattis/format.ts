import type { Findings } from "../findings.ts";
import { casesOf, type Format, type PackageSource, type ProblemDraft, spellings } from "../format.ts";
import { GRADING_YAML } from "../grading-yaml.ts";
import { byName, filesBelow } from "../names.ts";
import type { Example } from "../problem.ts";
import { isSourceName, programAt } from "../programs.ts";
import { statementAmong } from "../statement.ts";
import { readCases } from "./cases.ts";
import { constantsOf } from "./constants.ts";
import { DataSettings } from "./data-settings.ts";
import { readExamples } from "./examples.ts";
import { graderGroups, usesGraders } from "./grader-groups.ts";
import { aggregationGroups } from "./groups.ts";
import { limitsOf, type Metadata, PROBLEM_YAML, readMetadata } from "./metadata.ts";
import { readInputValidators, readTask, requireGroupPrograms } from "./task.ts";

const ALLOWED_NAME = /(^|\/)\w[\w.-]{0,254}$/;
const REFERENCE = "solutions/reference.cpp";
export const STATEMENT = /^(?:problem_)?statement\/problem(?:\.([\w-]+))?\.(md|tex|pdf)$/;

const knownName = spellings([
  ...[
    PROBLEM_YAML,
    GRADING_YAML,
    "statement",
    "problem_statement",
    "data",
    "data/sample",
    "data/secret",
    "include",
  ],
  ...[
    "submissions",
    "submissions/submissions.yaml",
    "input_validators",
    "output_validator",
    "output_validators",
  ],
]);

/** The Kattis problem package format: legacy, 2025-09 and the drafts between them. */
export const KATTIS: Format = {
  sign: "problem.yaml (Kattis)",
  recognises: (entries) =>
    entries.has(PROBLEM_YAML) ||
    entries.has("problem.yml") ||
    (entries.has("data") && (entries.has("problem_statement") || entries.has("domjudge-problem.ini"))),
  isIgnored,
  respell: (name) => (/[A-Z]|\.yml$/.test(name) ? (knownName(name) ?? respellData(name)) : name),
  read,
};

function isIgnored(name: string, findings: Findings): boolean {
  if (ALLOWED_NAME.test(name)) return false;
  if (/^(data|submissions|include|\w+_validators?)\//.test(name)) {
    findings.warn(
      name,
      "is ignored: the format allows only letters a-z, digits, _, . and - in a name. Rename it.",
    );
  }
  return true;
}

function respellData(name: string): string {
  if (!name.startsWith("data/") || name.includes(".files/")) return name;
  return name.replace(/(\.(in|ans|out)|\/(test_group|testdata)\.ya?ml)$/i, (end) =>
    end.toLowerCase().replace(".yml", ".yaml"),
  );
}

function read(source: PackageSource): ProblemDraft | null {
  const metadata = readMetadata(source);
  if (!metadata) return null;
  const constants = constantsOf(metadata);
  const context = {
    source,
    metadata,
    programAt: (name: string) => programAt(source.files, name, constants.inBytes),
  };
  const task = readTask(context);

  const files = filesBelow(source.files, "data");
  const validatorNames = task.outputValidators.map(({ name }) => name);
  const folder = {
    source,
    files,
    metadata,
    settings: new DataSettings(source, files, constants),
    validatorNames,
  };
  const { cases: listed, validatorTests } = readCases(folder);
  const data = usesGraders(folder) ? graderGroups(listed, folder) : aggregationGroups(listed, folder);
  const cases = casesOf(data);
  requireGroupPrograms(task, data, source);
  if (![...files.keys()].some((name) => name.startsWith("secret/") && name.endsWith(".in"))) {
    source.findings[cases.length === 0 ? "refuse" : "error"](
      "data/secret",
      "has no case. Add at least one, as 1.in and 1.ans.",
    );
  }

  const examples = readExamples({ ...context, edition: metadata.edition, cases, data });
  const reference = source.files.has(REFERENCE) ? context.programAt(REFERENCE) : firstAccepted(examples);
  return {
    title: titleOf(metadata) ?? source.name,
    id: metadata.uuid ?? null,
    version: metadata.version ? { text: metadata.version, file: PROBLEM_YAML } : null,
    statement: statementAmong(statementNames(source), source, constants.inText),
    task,
    limits: limitsOf(metadata, source),
    languages: metadata.languages?.length && !metadata.languages.includes("all") ? metadata.languages : null,
    cases,
    data,
    scoring: metadata.traits.has("scoring")
      ? { objective: (metadata.grading ?? metadata.scoring)?.objective ?? "max" }
      : null,
    inputValidators: readInputValidators(context),
    validatorTests,
    examples,
    programAt: context.programAt,
    reference: task.submitAnswer ? null : reference,
    tiers: [],
    benchmarkCases: null,
    raceCases: null,
    workSpanCase: null,
  };
}

/** One in C or C++ where there is one: every runner can build it, and beating an interpreter proves little. */
function firstAccepted(examples: readonly Example[]): Example | null {
  const accepted = examples.filter(({ isAccepted }) => isAccepted);
  const native = accepted.find(({ name }) => /\.(c|cc|cpp|cxx|C)$/.test(name));
  return native ?? accepted.find(({ name }) => isSourceName(name)) ?? accepted[0] ?? null;
}

function titleOf({ name }: Metadata): string | undefined {
  return (typeof name === "object" ? (name.en ?? Object.values(name)[0]) : name) || undefined;
}

/** English first, and within a language Markdown, then LaTeX, then PDF. */
function statementNames({ files }: PackageSource): string[] {
  const rankOf = (name: string) => {
    const [, language = "en", extension = ""] = STATEMENT.exec(name) ?? [];
    return `${language === "en" ? "" : language} ${["md", "tex", "pdf"].indexOf(extension)}`;
  };
  return [...files.keys()]
    .filter((name) => STATEMENT.test(name))
    .sort((a, b) => byName(rankOf(a), rankOf(b)));
}
