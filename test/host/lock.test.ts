import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { expect, test } from "vitest";
import { acquireHostLock } from "../../src/host/lock.ts";
import { packagePath } from "../../src/host/package-path.ts";

test("one holds the lock at a time, and all get their turn", async () => {
  const name = randomUUID();
  const events: string[] = [];
  const takeTurn = async () => {
    await using _lock = await acquireHostLock(undefined, name);
    events.push("in");
    await sleep(10);
    events.push("out");
  };
  await Promise.all(Array.from({ length: 5 }, takeTurn));
  expect(events.join(" ")).toMatch(/^(in out ?){5}$/);
});

test("the lock is released when its holder is killed", async () => {
  const name = randomUUID();
  const script = `import { acquireHostLock } from "./src/host/lock.ts";
    await acquireHostLock(); console.log("held"); setTimeout(() => {}, 200_000);`;
  const holder = execa(process.execPath, ["--import=tsx", "--input-type=module", "--eval", script], {
    cwd: packagePath(),
    env: { FORKJUDGE_LOCK: name },
    reject: false,
  });
  await once(holder.stdout, "data");
  // Being told to wait is the sign that the other process does hold it.
  await using _lock = await acquireHostLock(() => holder.kill("SIGKILL"), name);
  holder.kill("SIGTERM");
  expect((await holder).signal).toBe("SIGKILL");
});
