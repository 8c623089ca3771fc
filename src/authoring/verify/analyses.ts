import { submissionOf } from "../../judge/submission.ts";
import { findRaces } from "../../measure/races.ts";
import { measureWorkSpan } from "../../measure/work-span.ts";
import type { PackageProgram } from "../../problem/problem.ts";
import type { Races } from "../../result/analyses.ts";
import type { ExampleReport } from "./examples.ts";
import { attempt, type Session, withQuote } from "./session.ts";

/** The tools that students' solutions will meet must work on the problem's own, and find no race there. */
export async function checkAnalyses(
  programs: readonly PackageProgram[],
  session: Session,
  { timeLimitMs, submissions }: { timeLimitMs: number; submissions: readonly ExampleReport[] },
): Promise<void> {
  const { problem, environment, findings } = session;
  const settingsFor = ({ name }: PackageProgram) => ({
    timeLimitMs,
    judged: submissions.find((report) => report.name === name)?.cases,
    progress: (step: string) => session.progress(`${name}: ${step}`),
  });
  for (const program of problem.races.policy === "off" ? [] : programs) {
    const races = await attempt(session, program.name, () =>
      findRaces(problem, submissionOf(program), environment, settingsFor(program)),
    );
    if (races?.status === "found") {
      findings.error(
        program.name,
        withQuote("has a race. Give each strand data of its own, or use a reducer.", describeRaces(races)),
      );
    } else if (races?.status === "inconclusive") {
      findings.error(
        program.name,
        withQuote(
          "cannot be checked for races. List smaller races.cases in grading.yaml, or verify with --serial.",
          races.note,
        ),
      );
    }
  }
  // The last is the likeliest to be parallel.
  for (const program of programs.slice(-1)) {
    await attempt(session, program.name, () =>
      measureWorkSpan(problem, submissionOf(program), environment, { ...settingsFor(program), workers: [1] }),
    );
  }
}

const describeRaces = ({ races }: Races) =>
  races
    .map(({ accesses }) =>
      accesses
        .map(
          ({ kind, location }) =>
            `${kind} at ${location ? `${location.file}:${location.line}` : "an unknown line"}`,
        )
        .join(" and "),
    )
    .join("\n");
