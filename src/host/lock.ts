import { connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { hasCode } from "../input/setup-error.ts";
import type { Progress } from "./progress.ts";

const RETRY_MS = 20;

/**
 * Waits until no other benchmark is running on this machine. The lock is a listening socket with an abstract name:
 * it needs no file that every user could write, and the kernel frees it however its holder dies. It reaches as far as
 * the network namespace, so each pod or container has its own. FORKJUDGE_LOCK names another lock, for runners that
 * share a machine but no cores.
 */
export async function acquireHostLock(
  progress?: Progress,
  name = process.env.FORKJUDGE_LOCK ?? "",
): Promise<AsyncDisposable> {
  // Node 20 pads a shorter name with NULs and later versions do not, so they agree only on one of full length.
  const address = `\0forkjudge-lock-${name}`.padEnd(108, ".").slice(0, 108);
  for (let attempt = 0; ; attempt++) {
    const lock = await tryToHold(address);
    if (lock) return lock;
    if (attempt === 0) progress?.("Waiting for another benchmark on this machine to end");
    // The holder keeps our connection open until it lets go, so waiting takes no CPU time from it.
    await new Promise((resolve) => connect(address).on("error", resolve).on("close", resolve).resume());
    await sleep(Math.random() * RETRY_MS);
  }
}

function tryToHold(address: string): Promise<AsyncDisposable | null> {
  const waiters = new Set<Socket>();
  const server = createServer((waiter) => waiters.add(waiter.on("error", () => {}).unref())).unref();
  const release = () =>
    new Promise<void>((resolve) => {
      server.close(() => resolve());
      for (const waiter of waiters) waiter.destroy();
    });
  return new Promise((resolve, reject) => {
    server.on("error", (error) => (hasCode(error, "EADDRINUSE") ? resolve(null) : reject(error)));
    server.listen(address, () => resolve({ [Symbol.asyncDispose]: release }));
  });
}
