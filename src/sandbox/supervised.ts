import { type Connection, connect, type Launch } from "./connection.ts";
import type { Reply } from "./reply.ts";
import type { SupervisedRequest } from "./request.ts";

/** A supervisor that is replaced after a failure, so that one judge error does not cause more. */
export type Supervised = {
  run(request: SupervisedRequest): Promise<Reply>;
  stopRun(): void;
  reset(): Promise<void>;
  dispose(): Promise<void>;
};

export async function startSupervised(launch: () => Launch): Promise<Supervised> {
  let connection: Promise<Connection> | undefined = connect(launch());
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
        connection ??= connect(launch());
        const reply = await (await connection).run(request);
        if (!reply.isReusable) await reset();
        return reply;
      } catch (error) {
        await reset();
        throw error;
      }
    },
    stopRun() {
      connection?.then(
        (live) => live.stopRun(),
        () => {},
      );
    },
    reset,
    dispose() {
      isDisposed = true;
      return reset();
    },
  };
}
