import { closeSync, openSync, readSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "../../input/setup-error.ts";
import { KIB } from "../../input/size.ts";
import type { Case } from "../../problem/problem.ts";
import { excerptOf } from "../excerpt.ts";
import type { CaseRunner, RunSettings } from "../solution.ts";
import { caseRunOf, NEVER_RETURNED, REJECTED_BY_CHECK, type Rejection, wrongAnswer } from "./case-run.ts";
import { type Checker, type CheckerSession, digestOutcomes, openChecker } from "./checker.ts";
import { acceptsAnything, MAX_SHARES, recordingOf, replay, type Share } from "./recording.ts";
import {
  type LinkedSolution,
  type Sample,
  type Sampler,
  startSampler,
  transferAllowanceMs,
} from "./sample.ts";

/** Hands the solution recorded arguments, and judges what comes back in another sandbox. */
export async function startSealedRunner(solution: LinkedSolution, checker: Checker): Promise<CaseRunner> {
  const sampler = await startSampler(solution);
  const session = openChecker(checker);
  return {
    async run(testCase, settings) {
      const { shares: recorded, isReplayable } = await recordingOf(testCase, session);
      if (!isReplayable) throw unrepeatable(testCase);
      const attempt = { testCase, settings, sampler, session, recorded, answered: [], samples: [] };
      return caseRunOf(testCase, attempt.samples, await judge(attempt));
    },
    async [Symbol.asyncDispose]() {
      await using _session = session;
      await sampler[Symbol.asyncDispose]();
    },
  };
}

/** One run on one case. `answered` and `samples` fill as it goes, in the order of `recorded`. */
type Attempt = {
  testCase: Case;
  settings: RunSettings;
  sampler: Sampler;
  session: CheckerSession;
  recorded: readonly Share[];
  answered: Share[];
  samples: Sample[];
};

const TAMPERED = wrongAnswer(
  "The result was not the one that existed when the solution returned. Finish all work before returning, and leave the harness's file descriptors alone.",
);

async function judge(attempt: Attempt): Promise<Rejection | null> {
  const { recorded, answered, session } = attempt;
  let firstDifferent: [expected: Share, actual: Share] | undefined;
  for (const [index, expected] of recorded.entries()) {
    const rejection = await answer(attempt, index, expected.arguments);
    if (rejection) return rejection;
    const actual = answered[index];
    if (actual && !haveSameBytes(expected.outcomes, actual.outcomes)) firstDifferent ??= [expected, actual];
  }
  if (!firstDifferent) return null;

  const detail = attempt.testCase.isSample ? await explain(...firstDifferent, session) : {};
  const rejection = (await acceptsAnything(session))
    ? wrongAnswer("The result is not the reference solution's.")
    : await askCheck(attempt);
  return rejection && { ...detail, ...rejection };
}

/** Runs a new process of the solution on one share's arguments, and holds it to the digest that it sent. */
async function answer(attempt: Attempt, index: number, argumentsPath: string): Promise<Rejection | null> {
  const { testCase, settings, sampler, session, recorded, answered, samples } = attempt;
  const outcomes = join(sampler.scratch, `${index}.outcomes`);
  const outputBytes = 2 * Math.max(...recorded.map((share) => statSync(share.outcomes).size));
  const sample = await sampler.take(testCase, settings, {
    stdinFile: argumentsPath,
    stdoutFile: outcomes,
    allowance: { timeMs: transferAllowanceMs(statSync(argumentsPath).size + outputBytes), outputBytes },
    spentMs: samples.reduce((sum, { timeMs }, position) => sum + (position === index ? 0 : timeMs), 0),
  });
  samples[index] = sample;
  answered[index] = { arguments: argumentsPath, outcomes };
  if (sample.failure) return sample.failure;
  if (!sample.outcome.handshake) return NEVER_RETURNED;

  const digest = await digestOutcomes(outcomes, sample.key, session);
  return digest === sample.outcome.handshake.reply.readBigUInt64LE() ? null : TAMPERED;
}

/** Where check() builds a call from an earlier result, the solution is asked about that call and it starts again. */
async function askCheck(attempt: Attempt): Promise<Rejection | null> {
  const { testCase, sampler, session, answered } = attempt;
  const askedPath = join(sampler.scratch, "asked");
  for (let settledCalls = 0; ; ) {
    const { word, text, outcome } = await replay(testCase, answered, session, askedPath);
    if (word === "accepted") return null;
    if (word === "rejected") return { ...REJECTED_BY_CHECK, complaint: text };
    if (word === "malformed") return TAMPERED;
    if (outcome.end.kind === "exceeded") {
      throw new SetupError(
        `${testCase.name}: check() went over its ${outcome.end.limit} limit on this solution's result. Make input.hpp cope with any result.`,
      );
    }
    // check() has passed the reference's result, so it is this one that it cannot cope with.
    if (word !== "diverged")
      return wrongAnswer("The result made the problem's check crash. Is its size right?");

    const call = Number(text);
    if (call < settledCalls || call >= MAX_SHARES) throw unrepeatable(testCase);
    settledCalls = call + 1;
    const argumentsPath = join(sampler.scratch, `${call}.arguments`);
    renameSync(askedPath, argumentsPath);
    const rejection = await answer(attempt, call, argumentsPath);
    if (rejection) return rejection;
  }
}

const unrepeatable = ({ name }: Case) =>
  new SetupError(
    `${name}: the calls that check() makes cannot be repeated. Give its random numbers a fixed seed, and let only the first ${MAX_SHARES} calls depend on earlier results.`,
  );

async function explain(
  expected: Share,
  actual: Share,
  session: CheckerSession,
): Promise<Pick<Rejection, "call" | "difference">> {
  const { word, text } = await session.ask(["explain", statSync(actual.outcomes).size], {
    copyIn: [
      { path: "0.arguments", hostPath: expected.arguments },
      { path: "expected.outcomes", hostPath: expected.outcomes },
      { path: "0.outcomes", hostPath: actual.outcomes },
    ],
  });
  if (word !== "differs") return {};
  const [call, place, wanted, got] = text.split("\n").map((line) => excerptOf(Buffer.from(line)));
  return {
    call: `solution_entry${call}`,
    difference: { line: 0, expected: `${place} = ${wanted}`, actual: `${place} = ${got}` },
  };
}

const CHUNK_BYTES = 256 * KIB;

function haveSameBytes(firstPath: string, secondPath: string): boolean {
  if (statSync(firstPath).size !== statSync(secondPath).size) return false;
  const [first, second] = [openSync(firstPath, "r"), openSync(secondPath, "r")];
  const [left, right] = [Buffer.alloc(CHUNK_BYTES), Buffer.alloc(CHUNK_BYTES)];
  try {
    while (readSync(first, left) + readSync(second, right) > 0) if (!left.equals(right)) return false;
    return true;
  } finally {
    closeSync(first);
    closeSync(second);
  }
}
