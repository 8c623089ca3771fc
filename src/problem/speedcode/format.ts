import {
  DEFAULT_LIMITS,
  expectation,
  type Format,
  type PackageSource,
  type ProblemDraft,
  passFailGroup,
  spellings,
} from "../format.ts";
import { GRADING_YAML } from "../grading-yaml.ts";
import { baseNameOf, byNaturalName, filesBelow } from "../names.ts";
import type { Case, Example } from "../problem.ts";
import { statementAmong } from "../statement.ts";
import { readInputs } from "./inputs.ts";
import { harnessOf, interfaceOf, solutionAt } from "./sources.ts";
import { readSpec } from "./spec.ts";

const REFERENCE = "solutions/reference.cpp";
const STARTER = "solution.cpp";
const SCHEMA = "input_schema/schema.json";

const REQUIRED_FILES = {
  "solution.hpp": "Declare in it the function that solutions define.",
  "input.hpp": "Define the class ProblemInput in it, with run() and check().",
  "inputschema.cpp": "Make it from input_schema/ with forkjudge schema.",
};

const FIRST_GENERATION =
  "is a Catch2 driver that makes its own inputs, as in Speedcode's first generation, which forkjudge does not run. " +
  "To convert the problem, move what makes an input, calls the solution and checks it into the constructor, run() " +
  "and check() of a class ProblemInput in input.hpp; describe an input in input_schema/ and run forkjudge schema; " +
  "put one JSON file for each size in inputs/; and copy solution.cpp to solutions/reference.cpp.";

/** What Speedcode's Makefile leaves behind, and the contest's link to its upload client. */
const BUILD_OUTPUT =
  /\.(o|d|bc|ll)$|^(tmp|models|result\.(xml|tap)|output(-.*)?\.(txt|csv)|(benchmark_|cilkscale-).*\.json|cilksan-.*)$|^inputs\/user_input\.json$/;

const knownName = spellings([
  ...["SPEC.json", "README.md", GRADING_YAML, "demo.json", "inputs", "solutions", "input_schema"],
  ...[STARTER, REFERENCE, SCHEMA, ...Object.keys(REQUIRED_FILES)],
]);

/** A function to write, with a harness that calls and checks it. */
export const SPEEDCODE: Format = {
  sign: "SPEC.json (Speedcode)",
  recognises: (entries) => entries.has("spec.json") || entries.has("solution.hpp"),
  isIgnored: (name) => BUILD_OUTPUT.test(name),
  respell: (name) => knownName(name) ?? name.replace(/^(inputs\/.*)\.json$/i, "$1.json"),
  read,
};

function read(source: PackageSource): ProblemDraft | null {
  const { files, findings } = source;
  if (!files.has("input.hpp") && files.has("driver.cpp") && filesBelow(files, "inputs").size === 0) {
    findings.refuse("driver.cpp", FIRST_GENERATION);
    return null;
  }
  for (const [file, remedy] of Object.entries(REQUIRED_FILES)) {
    if (!files.has(file)) findings.refuse(file, `is missing. ${remedy}`);
  }
  const spec = readSpec(source);
  const { cases, isContest, dataFiles, ...choices } = readInputs(source);
  const { reference, tiers } = readSolutions(source, cases);
  return {
    title: spec.title ?? source.name,
    id: spec.id,
    version: null,
    statement: statementAmong(["README.md"], source),
    task: {
      kind: "function",
      interface: interfaceOf(files),
      harness: harnessOf(files),
      isContest,
      dataFiles,
      schemaPath: files.get(SCHEMA) ?? null,
      starterPath: files.get(STARTER) ?? null,
      demoInputPath: files.get("demo.json") ?? null,
    },
    // Speedcode has no time limit. Ours only has to stop what is hopeless, since slowness shows in the speedup.
    limits: {
      ...DEFAULT_LIMITS,
      timeMargins: { acceptedToLimit: 10, limitToTooSlow: 1, resolutionMs: 2000 },
    },
    languages: ["cpp"],
    cases,
    data: passFailGroup("", cases),
    scoring: null,
    inputValidators: [],
    validatorTests: [],
    examples: reference ? [reference, ...tiers] : tiers,
    programAt: (name) => solutionAt(files, name),
    reference,
    tiers,
    ...choices,
  };
}

function readSolutions({ files, findings }: PackageSource, cases: readonly Case[]) {
  const example = (name: string, timeLimitBound: "lower" | null): Example => ({
    ...solutionAt(files, name),
    isAccepted: true,
    expectations: [
      expectation("being a solution of the problem", cases, { permitted: ["AC"], timeLimitBound }),
    ],
  });
  const referenceName = [REFERENCE, STARTER].find((name) => files.has(name));
  if (referenceName !== REFERENCE) {
    const remedy = referenceName
      ? `${STARTER} stands in for it. Copy that here.`
      : "Add a plain, correct solution.";
    findings.error(REFERENCE, `is missing. ${remedy}`);
  }
  const tiers = [...files.keys()]
    .filter((name) => /^solutions\/[^/]+\.(cpp|cc|cxx)$/.test(name) && name !== REFERENCE)
    .sort((a, b) => byNaturalName(baseNameOf(a), baseNameOf(b)))
    .map((name) => example(name, null));
  return { reference: referenceName ? example(referenceName, "lower") : null, tiers };
}
