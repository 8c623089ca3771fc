import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { runBuildStep } from "../../src/toolchain/build-step.ts";
import { detectToolchain } from "../../src/toolchain/detect.ts";
import { openEnvironment } from "../../src/toolchain/open.ts";
import { folderWith } from "../support/folders.ts";

const real = await openEnvironment({ toolchain: "portable" });
afterEach(() => vi.unstubAllEnvs());

/** The real environment, counting the sandboxes that it starts. */
function counted() {
  const count = { sandboxes: 0 };
  const start = (options) => {
    count.sandboxes++;
    return real.backend.start(options);
  };
  return { count, environment: { ...real, backend: { ...real.backend, start } } };
}

const newStep = (...commands: string[][]) => ({
  files: [{ path: "it's new", bytes: Buffer.from(randomUUID()) }],
  commands,
  outputs: ["copy"],
});

test("a step is run once, until its files, command, tool or sandbox change", async () => {
  const { count, environment } = counted();
  const step = newStep(["cp", "it's new", "$(middle)"], ["cp", "$(middle)", "copy"]);
  const first = await runBuildStep(step, environment);
  expect(readFileSync(`${first.folder}/copy`)).toEqual(step.files[0].bytes);
  expect([await runBuildStep(step, environment), count.sandboxes]).toEqual([first, 1]);

  await runBuildStep({ ...step, files: newStep().files }, environment);
  await runBuildStep({ ...step, commands: [] }, environment);
  await runBuildStep({ ...step, tools: [{ ...real.toolchain.cc, identity: "upgraded" }] }, environment);
  await runBuildStep(step, { ...environment, backend: { ...environment.backend, identity: "new image" } });
  expect(count.sandboxes).toBe(5);
});

test("a compile error is cached", async () => {
  const { count, environment } = counted();
  const step = newStep(["sh", "-c", "echo no >&2; exit 1"], ["echo", "unreached"]);
  for (const _ of [1, 2]) expect(await runBuildStep(step, environment)).toEqual({ ok: false, log: "no\n" });
  expect(count.sandboxes).toBe(1);
});

test("a crash of clang is a compile error, with advice", async () => {
  const step = newStep(["sh", "-c", "echo PLEASE submit a bug report; exit 254"]);
  expect(await runBuildStep(step, real)).toEqual({
    ok: false,
    log: expect.stringMatching(/^The compiler crashed/),
  });
});

test("a time-out is a compile error that is not cached", async () => {
  const { count, environment } = counted();
  const step = { ...newStep(["sh", "-c", "while :; do :; done"]), limits: { timeMs: 100, memoryMiB: 64 } };
  for (const _ of [1, 2]) expect((await runBuildStep(step, environment)).log).toMatch(/more than 0.1 s/);
  expect(count.sandboxes).toBe(2);
});

test.each([
  [["absent-compiler"]],
  [["sh", "-c", "echo 'g++: fatal error: Killed signal terminated program cc1plus'; exit 1"]],
])("a failure of the machine is thrown, and not cached: %j", async (command) => {
  const { count, environment } = counted();
  const step = newStep(command);
  for (const _ of [1, 2]) await expect(runBuildStep(step, environment)).rejects.toThrow(/could not run/);
  expect(count.sandboxes).toBe(2);
});

test("detecting the toolchain again starts no sandbox", async () => {
  const { count, environment } = counted();
  expect([await detectToolchain(environment.backend, "portable"), count.sandboxes]).toEqual([
    real.toolchain,
    0,
  ]);
});

test("an OpenCilk that is not there is an error, never a substitution", async () => {
  vi.stubEnv("OPENCILK_COMPILER_DIR", folderWith());
  await expect(openEnvironment({ toolchain: "opencilk" })).rejects.toThrow(/OPENCILK_COMPILER_DIR is/);
  await expect(openEnvironment()).rejects.toThrow(/OPENCILK_COMPILER_DIR is/);
});

test("a clang is OpenCilk only if it accepts -fopencilk", async () => {
  const installation = (status: number) => {
    const clang = `#!/bin/sh\n[ "$1" = -fopencilk ] && exit ${status}\necho clang version 19.1.7\n`;
    return folderWith({ "bin/clang": clang, "bin/clang++": clang });
  };
  vi.stubEnv("OPENCILK_COMPILER_DIR", `${installation(0)}/bin`);
  const { toolchain } = await openEnvironment();
  expect(toolchain).toMatchObject({
    name: "opencilk",
    compiler: "clang version 19.1.7",
    raceTool: "Cilksan",
  });
  vi.stubEnv("OPENCILK_COMPILER_DIR", installation(1));
  await expect(openEnvironment()).rejects.toThrow(/accept -fopencilk/);
});
