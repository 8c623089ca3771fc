import { existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cachedFolder, digestOf } from "../../host/cache.ts";
import type { Case } from "../../problem/problem.ts";
import { inputFault, inputOf, UNREADABLE } from "./case-input.ts";
import type { CheckerSession } from "./checker.ts";

/** Two files on the host: the arguments of the calls that one process serves, and what came of them. */
export type Share = { arguments: string; outcomes: string };

/** The calls that check() makes on one case, with the reference's outcomes. */
export type Recording = { shares: Share[]; isReplayable: boolean };

/** Up to this many calls get a process each. More are dealt among this many. */
export const MAX_SHARES = 16;

const SHARE_NAMES = Array.from({ length: MAX_SHARES }, (_unused, index) => shareNames(index));
const UNREPLAYABLE_MARK = "unreplayable";

export async function recordingOf(testCase: Case, session: CheckerSession): Promise<Recording> {
  const fill = async (staging: string) => {
    await record(testCase, session, staging);
    const shares = sharesIn(staging);
    const { word } = await replay(testCase, shares, session);
    if (word !== "accepted") writeFileSync(join(staging, UNREPLAYABLE_MARK), "");
  };
  const folder = await cachedFolder("recordings", await keyOf(testCase, session), fill, testCase.workFolder);
  return { shares: sharesIn(folder), isReplayable: !existsSync(join(folder, UNREPLAYABLE_MARK)) };
}

/** Runs check() on these outcomes. Arguments that it passes and `shares` lack are saved at `askedPath`. */
export async function replay(
  testCase: Case,
  shares: readonly Share[],
  session: CheckerSession,
  askedPath?: string,
): ReturnType<CheckerSession["ask"]> {
  const { path, dataFiles } = await inputOf(testCase, session.checker.problem.task);
  const files = shares.flatMap((share, index) => [
    { path: shareNames(index).arguments, hostPath: share.arguments },
    { path: shareNames(index).outcomes, hostPath: share.outcomes },
  ]);
  const maxBytes = Math.max(0, ...shares.map(({ outcomes }) => statSync(outcomes).size));
  return session.ask(["replay", testCase.name, MAX_SHARES, maxBytes], {
    stdinFile: path,
    copyIn: [...dataFiles, ...files],
    copyOut: askedPath ? [{ path: "asked.arguments", hostPath: askedPath }] : [],
  });
}

/**
 * Whether check() passes a solution that does nothing, on every case where that is a different answer. One case
 * would not be enough to go by: there an empty answer may be among the right ones.
 */
export async function acceptsAnything(session: CheckerSession): Promise<boolean> {
  const { cases, task } = session.checker.problem;
  const smallestFirst = [...cases].sort((a, b) => statSync(a.inputPath).size - statSync(b.inputPath).size);
  let hasAccepted = false;
  for (const testCase of smallestFirst) {
    const folder = await cachedFolder("probes", await keyOf(testCase, session), async (staging) => {
      const { path, dataFiles } = await inputOf(testCase, task);
      const files = { stdinFile: path, copyIn: dataFiles };
      const { word } = await session.ask(["probe", testCase.name], files);
      writeFileSync(join(staging, word === "accepted" || word === "same" ? word : "rejected"), "");
    });
    if (existsSync(join(folder, "rejected"))) return false;
    hasAccepted ||= existsSync(join(folder, "accepted"));
  }
  return hasAccepted;
}

async function record(testCase: Case, session: CheckerSession, folder: string): Promise<void> {
  const { path, dataFiles } = await inputOf(testCase, session.checker.problem.task);
  const { word, text, outcome } = await session.ask(["record", testCase.name, MAX_SHARES], {
    stdinFile: path,
    copyIn: dataFiles,
    copyOut: SHARE_NAMES.flatMap(Object.values).map((name) => ({ path: name, hostPath: join(folder, name) })),
  });
  if (word === "accepted") return;
  if (word === "unreadable") throw inputFault(testCase, UNREADABLE, text);
  if (word === "rejected") throw inputFault(testCase, "check() rejects the reference solution.", text);
  const { end, stderr } = outcome;
  const fault = end.kind === "exceeded" ? `went over its ${end.limit} limit` : "crashed";
  throw inputFault(
    testCase,
    `With the reference solution, input.hpp ${fault}.`,
    stderr.toString().slice(-1000),
  );
}

async function keyOf(testCase: Case, { checker }: CheckerSession): Promise<string> {
  return digestOf([checker.folder, (await inputOf(testCase, checker.problem.task)).digest]);
}

function shareNames(index: number): Share {
  return { arguments: `${index}.arguments`, outcomes: `${index}.outcomes` };
}

const sharesIn = (folder: string): Share[] =>
  SHARE_NAMES.map((names) => ({
    arguments: join(folder, names.arguments),
    outcomes: join(folder, names.outcomes),
  })).filter((share) => existsSync(share.arguments));
