import { randomInt } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { beforeAll, expect, test } from "vitest";
import { readKernelFile } from "../../src/host/kernel-file.ts";
import { packagePath } from "../../src/host/package-path.ts";
import { folderWith } from "../support/folders.ts";
import { BUNDLE_OPTIONS, packageWithSupervisor } from "./bundle.ts";
import { LIMITS } from "./contract.ts";

const PATIENCE = { timeout: 100_000, interval: 200 };

/** A judge that holds a scratch folder and runs `sleep` for as long as its argument says, if it has one. */
const judgeSource = (options: object) => `
  import { exitOnSignals, scratchFolder } from "./src/host/cleanup.ts";
  import { openBackend } from "./src/sandbox/backend.ts";
  exitOnSignals();
  const backend = await openBackend(${JSON.stringify(options)});
  if (process.argv[2]) {
    const folder = scratchFolder();
    const sandbox = await backend.start({ mounts: [{ hostPath: folder.path, path: "/mounted" }] });
    await sandbox.run({ command: ["sleep", process.argv[2]], limits: ${JSON.stringify({ ...LIMITS, wallMs: 300_000 })} });
  }`;

const processesMentioning = (text: string) =>
  readdirSync("/proc").filter(
    (name) => /^\d+$/.test(name) && readKernelFile("/proc", name, "cmdline")?.includes(text),
  );

/** `containersOf` lists the containers that the judge with that process id has. */
export function testCancellation(options: object, containersOf = async (_pid?: number) => "") {
  const judge = join(packageWithSupervisor(), "judge.mjs");
  beforeAll(async () => {
    await build({
      ...BUNDLE_OPTIONS,
      stdin: { contents: judgeSource(options), resolveDir: packagePath() },
      outfile: judge,
    });
  });

  test.each(["SIGTERM", "SIGKILL"] as const)("%s leaves no process, container or folder", async (signal) => {
    const env = { TMPDIR: folderWith() };
    const seconds = `230.${randomInt(1e9)}`;
    const running = execa(process.execPath, [judge, seconds], { env, reject: false });
    await expect.poll(() => processesMentioning(`sleep\0${seconds}`), PATIENCE).toHaveLength(1);
    expect(readdirSync(env.TMPDIR)).toHaveLength(1);

    running.kill(signal);
    await running;
    // Bubblewrap and the engine's client have the folder among their arguments.
    await expect.poll(() => [seconds, env.TMPDIR].flatMap(processesMentioning), PATIENCE).toEqual([]);
    await expect.poll(() => containersOf(running.pid), PATIENCE).toBe("");
    // Nothing can clean up after SIGKILL but the next judge.
    if (signal === "SIGKILL") await execa(process.execPath, [judge], { env });
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  });
}
