import { execFileSync } from "node:child_process";
import { join, posix } from "node:path";
import { scratchFolder } from "../host/cleanup.ts";
import { type Connection, connect, type Launch } from "./connection.ts";
import type { Reply } from "./reply.ts";
import type { SupervisedRequest } from "./request.ts";
import { type Mount, type SandboxBackend, type SandboxPair, WORK_FOLDER } from "./sandbox.ts";

/** Each is a tmpfs that the supervisor empties after every run. */
export const WRITABLE_FOLDERS = [WORK_FOLDER, "/tmp", "/dev/shm"] as const;

const FIFO_FOLDER = "/.forkjudge/pipes";

type Launcher = (mounts: readonly Mount[]) => Launch;

/** All that the back ends have in common, given how one of them launches the supervisor. */
export function supervisedSandboxes(launcher: Launcher): Pick<SandboxBackend, "start" | "startPair"> {
  return {
    async start({ mounts = [] } = {}) {
      const supervised = await startSupervised(launcher, mounts);
      const inTurn = queue();
      return {
        run: (request) => inTurn(async () => (await supervised.run(request)).outcome),
        [Symbol.asyncDispose]: supervised.dispose,
      };
    },
    startPair: (mounts) => startPair(launcher, mounts),
  };
}

/** A supervisor that is replaced after a failure, so that one judge error does not cause more. */
type Supervised = {
  run(request: SupervisedRequest): Promise<Reply>;
  reset(): Promise<void>;
  dispose(): Promise<void>;
};

async function startSupervised(launcher: Launcher, mounts: readonly Mount[]): Promise<Supervised> {
  for (const { path } of mounts) {
    const isEmptied = WRITABLE_FOLDERS.some((folder) => `${posix.normalize(path)}/`.startsWith(`${folder}/`));
    if (isEmptied) throw new Error(`Nothing can be mounted at ${path}, which is emptied after each run`);
  }
  let connection: Promise<Connection> | undefined = connect(launcher(mounts));
  let isDisposed = false;
  await connection;

  async function reset() {
    const old = connection;
    connection = undefined;
    await old?.then(
      (live) => live.close(),
      () => {},
    );
  }

  return {
    async run(request) {
      if (isDisposed) throw new Error("The sandbox has been stopped");
      try {
        connection ??= connect(launcher(mounts));
        const reply = await (await connection).run(request);
        if (!reply.isReusable) await reset();
        return reply;
      } catch (error) {
        await reset();
        throw error;
      }
    },
    reset,
    dispose() {
      isDisposed = true;
      return reset();
    },
  };
}

/** The two programs talk through named pipes, so no message passes through us or a container engine. */
async function startPair(
  launcher: Launcher,
  mounts: Parameters<SandboxBackend["startPair"]>[0],
): Promise<SandboxPair> {
  const folder = scratchFolder();
  const sides: Supervised[] = [];
  async function dispose() {
    await Promise.all(sides.map((side) => side.dispose()));
    folder[Symbol.dispose]();
  }
  async function startSide(own: readonly Mount[]) {
    const side = await startSupervised(launcher, [...own, { hostPath: folder.path, path: FIFO_FOLDER }]);
    sides.push(side);
    return side;
  }

  try {
    execFileSync("mkfifo", [join(folder.path, "to-first"), join(folder.path, "to-second")]);
    const first = await startSide(mounts.first);
    const second = await startSide(mounts.second);
    const inTurn = queue();
    return {
      run: (firstRequest, secondRequest) =>
        inTurn(async () => {
          const runs = [
            first.run({ ...firstRequest, peer: peerOf("first", "second", secondRequest) }),
            second.run({ ...secondRequest, peer: peerOf("second", "first", firstRequest) }),
          ] as const;
          const [one, other] = await Promise.all(runs).catch(async (error) => {
            // The side that is left would wait for ever for the other to open its pipes.
            await Promise.all([first.reset(), second.reset(), Promise.allSettled(runs)]);
            throw error;
          });
          const endedFirst = one.endedNs <= other.endedNs ? "first" : "second";
          return { first: one.outcome, second: other.outcome, endedFirst };
        }),
      [Symbol.asyncDispose]: dispose,
    };
  } catch (error) {
    await dispose();
    throw error;
  }
}

const peerOf = (own: string, other: string, otherRequest: SupervisedRequest) => ({
  stdinFifo: `${FIFO_FOLDER}/to-${own}`,
  stdoutFifo: `${FIFO_FOLDER}/to-${other}`,
  wallMs: otherRequest.limits.wallMs,
});

/** Returns a function that starts each task once the one before has ended. */
function queue(): <T>(task: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = last.then(task, task);
    last = result;
    return result;
  };
}
