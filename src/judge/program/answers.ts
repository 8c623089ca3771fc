// Submit-answer problems, where the submission is the outputs themselves.

import { basename, extname, join } from "node:path";
import { scratchFolder } from "../../host/cleanup.ts";
import { disposals } from "../../host/disposals.ts";
import { MIB } from "../../input/size.ts";
import { decodeText } from "../../input/text.ts";
import type { Case, Problem, ProgramTask, SourceFile } from "../../problem/problem.ts";
import { refusalReport } from "../../toolchain/diagnostics.ts";
import type { Environment } from "../../toolchain/environment.ts";
import { isClutter, writeSources } from "../../toolchain/sources.ts";
import type { BuiltSolution, CaseRunner, Solution } from "../solution.ts";
import type { Submission } from "../submission.ts";
import { caseRunOf, type Ending, NO_USAGE } from "./case-run.ts";
import { startChecker } from "./checker.ts";
import { buildPackagePrograms, type PackagePrograms } from "./package-programs.ts";

export async function buildAnswerSolution(
  problem: Problem,
  task: ProgramTask,
  submission: Submission,
  environment: Environment,
): Promise<BuiltSolution> {
  const files = submission.sources.filter(({ path }) => !isClutter(path)).map(withoutMark);
  const answers = matchAnswers(problem.cases, files);
  if (answers.size === 0) {
    const example = `${problem.cases.at(-1)?.name}.out`;
    return {
      report: refusalReport(`No file is named after a case. Submit a file for each, such as ${example}.`),
      solution: null,
    };
  }
  const programs = await buildPackagePrograms(task, environment);
  const solution: Solution = {
    language: "answers",
    verified: true,
    mayRunInParallel: false,
    isExemptFrom: (testCase) => isInStatement(testCase) && !answers.has(testCase),
    start: () => startRunner(problem, programs, { files, answers }, environment),
  };
  return { report: refusalReport(""), solution };
}

const isInStatement = ({ name }: Case) => name.startsWith("sample/");

/** Editors and PowerShell add a byte-order mark. An answer without one is left as bytes. */
function withoutMark(file: SourceFile): SourceFile {
  const start = Buffer.from(file.bytes.subarray(0, 3)).toString("hex");
  return /^(efbbbf|fffe|feff)/.test(start)
    ? { ...file, bytes: Buffer.from(decodeText(file.bytes, file.path)) }
    : file;
}

const ANSWER_EXTENSIONS = [".out", ".ans", ".txt", ""];

/** `secret/big/1` is answered by `secret/big/1.out`, by `big/1.out`, or where no other case ends so by `1.out`. */
function matchAnswers(cases: readonly Case[], files: readonly SourceFile[]): Map<Case, SourceFile> {
  const secret = cases.filter((testCase) => !isInStatement(testCase));
  const [onlyCase] = secret;
  const [onlyFile] = files;
  const byPath = new Map(files.map((file) => [file.path.toLowerCase(), file]));
  const baseNameCounts = new Map<string, number>();
  for (const { name } of secret)
    baseNameCounts.set(basename(name), (baseNameCounts.get(basename(name)) ?? 0) + 1);
  const answers = new Map<Case, SourceFile>();
  for (const testCase of cases) {
    const { name } = testCase;
    const isUnique = !isInStatement(testCase) && baseNameCounts.get(basename(name)) === 1;
    const file = [name, name.replace(/^secret\//, ""), ...(isUnique ? [basename(name)] : [])]
      .flatMap((stem) =>
        ANSWER_EXTENSIONS.map((extension) => byPath.get(`${stem}${extension}`.toLowerCase())),
      )
      .find(Boolean);
    if (file) answers.set(testCase, file);
  }
  const isLone = answers.size === 0 && secret.length === 1 && files.length === 1;
  if (isLone && onlyCase && onlyFile && extname(onlyFile.path) !== ".in") answers.set(onlyCase, onlyFile);
  return answers;
}

async function startRunner(
  problem: Problem,
  programs: PackagePrograms,
  { files, answers }: { files: readonly SourceFile[]; answers: ReadonlyMap<Case, SourceFile> },
  environment: Environment,
): Promise<CaseRunner> {
  const started = disposals();
  const folder = join(started.add(scratchFolder()).path, "submission");
  const checker = await started.unlessFailing(async () => {
    writeSources(folder, files);
    return started.add(await startChecker(problem, programs, { folder }, environment));
  });
  const { outputMiB } = problem.limits;
  return {
    async run(testCase, settings) {
      const file = answers.get(testCase);
      const feedback = new Map();
      const runOf = (ending: Ending) =>
        caseRunOf({ ...testCase, shownInput: testCase.inputPath }, ending, NO_USAGE);
      if (!file)
        return runOf({ verdict: "WA", explanation: `There is no file ${testCase.name}.out.`, feedback });
      if (file.bytes.length > outputMiB * MIB) {
        return runOf({
          verdict: "OLE",
          explanation: `The answer is larger than ${outputMiB} MiB.`,
          feedback,
        });
      }
      const outputPath = join(folder, file.path);
      const check = await checker.check(testCase, {
        inputPath: testCase.inputPath,
        output: outputPath,
        feedback,
      });
      return checker.illustrate(runOf(check), testCase, {
        outputPath,
        feedback: check.feedback,
        settings: settings.pictures,
      });
    },
    [Symbol.asyncDispose]: started[Symbol.asyncDispose],
  };
}
