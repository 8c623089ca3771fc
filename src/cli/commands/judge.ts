import { type Command, Option } from "commander";
import { readSubmission } from "../../judge/submission.ts";
import { type Judged, type JudgeOptions, judgeSubmission } from "../../pipeline/judge.ts";
import { readProblem } from "../../problem/read.ts";
import { regionsOf } from "../../report/curves.ts";
import { renderTerminal } from "../../report/terminal.ts";
import { renderText } from "../../report/text.ts";
import { exitStatusOf } from "../../result/verdict.ts";
import type { EnvironmentOptions } from "../../toolchain/environment.ts";
import { openEnvironment } from "../../toolchain/open.ts";
import { addEnvironmentOptions, jsonOption, parseCount, workersOption } from "../options.ts";
import { examples, printOutcome, wantsColor } from "../output.ts";
import { addPlotOptions, type PlotOptions, savePlots } from "../plots.ts";
import { showProgress } from "../progress.ts";
import { courseAround, hiddenOption } from "../surroundings.ts";

type Options = EnvironmentOptions &
  Omit<JudgeOptions, "pictures"> &
  PlotOptions & { json?: boolean; pictures?: string; hidden?: string };

export function addCommand(program: Command): void {
  const command = program
    .command("judge")
    .description("judge one solution: verdict, races, and speedup over the problem's reference")
    .argument("<problem>", "the problem's folder")
    .argument("<solution>", "a source file, or a folder of them")
    .option("--all-cases", "go on after the first failing case, and list every case")
    .option("--no-benchmark", "check correctness without timing")
    .addOption(workersOption())
    .addOption(hiddenOption())
    .option("--pictures <folder>", "save what the problem's output visualizer draws")
    .addOption(
      new Option("--jobs <count>", "cases to run side by side (default: the free cores)").argParser(
        parseCount,
      ),
    );
  addEnvironmentOptions(addPlotOptions(command))
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "forkjudge judge problems/sort solution.cpp",
        "forkjudge judge problems/sort solution.cpp --workers 1,4 --plot speedup.svg",
        "forkjudge judge problems/sum sum.py --no-benchmark --all-cases",
      ),
    )
    .action(judge);
}

async function judge(problemPath: string, solutionPath: string, options: Options): Promise<void> {
  const judged = await judgeWithProgress(problemPath, solutionPath, options);
  printOutcome(options, judged.result, () => describe(judged, options));
  const regions = regionsOf(judged.result);
  if (regions.length > 0) await savePlots(regions, options);
  else if (options.plot || options.csv)
    process.stderr.write("Nothing was timed, so no plot or CSV was saved.\n");
  process.exitCode = exitStatusOf(judged.result.verdict);
}

async function judgeWithProgress(
  problemPath: string,
  solutionPath: string,
  options: Options,
): Promise<Judged> {
  using progress = showProgress();
  const course = courseAround(problemPath);
  const name = course?.layout === "single" ? course.problems[0]?.name : undefined;
  const problem = readProblem(problemPath, { name, hiddenRoot: options.hidden });
  const submission = readSubmission(solutionPath);
  await using environment = await openEnvironment({ ...options, languages: course?.languages });
  const pictures = options.pictures ? { folder: options.pictures, audience: "staff" as const } : undefined;
  return await judgeSubmission(problem, submission, environment, {
    ...options,
    pictures,
    progress: progress.report,
  });
}

/** Whoever runs this has the problem's files already, so the validator's notes for staff hide nothing from them. */
function describe({ result, staffNotes }: Judged, { allCases }: Options): string {
  const color = wantsColor();
  const report = renderTerminal(result, { color, allCases });
  if (staffNotes.length === 0) return report;
  const notes = renderText(
    [
      { kind: "heading", text: "From the validator, for staff only" },
      { kind: "code", text: staffNotes.join("\n") },
    ],
    { color },
  );
  return `${report.trimEnd()}\n\n${notes}`;
}
