import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratchFolder } from "../host/cleanup.ts";
import { queue } from "./queue.ts";
import type { SupervisedRequest } from "./request.ts";
import type { JoinedRequest, Mount, PairOutcome, SandboxPair } from "./sandbox.ts";
import type { Supervised } from "./supervised.ts";

const FIFO_FOLDER = "/.forkjudge/pipes";

type Side = { supervised: Supervised; inputFifo: string };

/** The two programs talk through named pipes, so no message passes through us or a container engine. */
export async function startPair(
  startWith: (mounts: readonly Mount[]) => Promise<Supervised>,
  firstMounts: readonly Mount[],
  secondMounts: readonly Mount[],
): Promise<SandboxPair> {
  const folder = scratchFolder();
  const started: Supervised[] = [];

  async function startSide(fifoName: string, mounts: readonly Mount[]): Promise<Side> {
    execFileSync("mkfifo", [join(folder.path, fifoName)]);
    const supervised = await startWith([...mounts, { hostPath: folder.path, path: FIFO_FOLDER }]);
    started.push(supervised);
    return { supervised, inputFifo: `${FIFO_FOLDER}/${fifoName}` };
  }

  async function dispose() {
    await Promise.all(started.map((supervised) => supervised.dispose()));
    folder[Symbol.dispose]();
  }

  try {
    const sides = [
      await startSide("to-first", firstMounts),
      await startSide("to-second", secondMounts),
    ] as const;
    const inTurn = queue();
    return { run: (...requests) => inTurn(() => runBoth(sides, requests)), [Symbol.asyncDispose]: dispose };
  } catch (error) {
    await dispose();
    throw error;
  }
}

async function runBoth(
  sides: readonly [Side, Side],
  requests: [JoinedRequest, JoinedRequest],
): Promise<PairOutcome> {
  const runSide = (own: 0 | 1, other: 0 | 1) => {
    const peer: SupervisedRequest["peer"] = {
      stdinFifo: sides[own].inputFifo,
      stdoutFifo: sides[other].inputFifo,
      wallMs: requests[other].limits.wallMs,
      onEnd: (end) => requests[own].stopsOther?.(end) && sides[other].supervised.stopRun(),
    };
    return sides[own].supervised.run({ ...requests[own], peer });
  };
  const runs = [runSide(0, 1), runSide(1, 0)] as const;
  try {
    const [first, second] = await Promise.all(runs);
    const endedFirst = first.endedNs <= second.endedNs ? "first" : "second";
    return { first: first.outcome, second: second.outcome, endedFirst };
  } catch (error) {
    // The side that is left would wait for ever for the other to open its pipes.
    await Promise.allSettled([...sides.map((side) => side.supervised.reset()), ...runs]);
    throw error;
  }
}
