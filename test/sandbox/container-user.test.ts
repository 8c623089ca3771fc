import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, vi } from "vitest";
import { engineScript, WITH_ONE_CGROUP_VERSION } from "../support/podman.ts";
import { testContract } from "./contract.ts";
import { AS_ORDINARY_USER, ordinaryUser } from "./ordinary-user.ts";

// Copying the real image into a second user's store would take longer than these tests. So this one is nearly
// empty, and borrows the machine's programs.
const IMAGE = "localhost/forkjudge-test-empty";
const BORROWED = "--volume /usr:/usr:ro --volume /etc/alternatives:/etc/alternatives:ro";

const { home, become, openBackend } = await ordinaryUser();
const engine = join(home, "podman");
const shell = execa({ shell: true });

// Rootless podman leaves a process to hold its namespaces, and folders that even their owner may not enter.
afterAll(async () => {
  await shell`chmod -R u+rwX ${join(home, "store")}`;
  for (const path of readdirSync(home, { recursive: true, encoding: "utf8" })) {
    if (path.endsWith("/pause.pid")) process.kill(Number(readFileSync(join(home, path), "utf8")), "SIGKILL");
  }
});

testContract(async () => {
  const script = engineScript({ store: join(home, "store"), state: home, runFlags: BORROWED });
  writeFileSync(engine, script, { mode: 0o755 });
  vi.stubEnv("FORKJUDGE_ENGINE", engine);
  vi.stubEnv("STORAGE_DRIVER", "vfs");
  // Podman's later commands join the namespaces that this first one makes.
  const podman = `${WITH_ONE_CGROUP_VERSION} ${AS_ORDINARY_USER} ${engine}`;
  await shell`tar --create --no-recursion --ignore-failed-read -C / bin lib lib64 usr | ${podman} import - ${IMAGE}`;
  become();
  return openBackend({ image: IMAGE });
});
