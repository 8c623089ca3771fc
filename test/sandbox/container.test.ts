import { readlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test, vi } from "vitest";
import { openBackend } from "../../src/sandbox/backend.ts";
import { forkjudge } from "../support/cli.ts";
import { folderWith } from "../support/folders.ts";
import { doublingProblem } from "../support/packages.ts";
import { podmanWithImage } from "../support/podman.ts";
import { testCancellation } from "./cancellation.ts";
import { testContract } from "./contract.ts";

const { engine, image } = await podmanWithImage();
vi.stubEnv("FORKJUDGE_ENGINE", engine);

const prefixOf = (pid?: number) =>
  `forkjudge-${readlinkSync("/proc/self/ns/pid").replace(/\D/g, "")}-${pid}-`;
const containersOf = async (pid?: number) =>
  (await execa`${engine} ps --all --filter name=${prefixOf(pid)} --format {{.Names}}`).stdout;

testContract(() => openBackend({ image }));
testCancellation({ image }, containersOf);

test("a container that a dead judge never started is removed, and a live judge's is not", async () => {
  const dead = execa`true`;
  await dead;
  const live = `${prefixOf(process.pid)}0123abcd`;
  for (const name of [`${prefixOf(dead.pid)}0123abcd`, live])
    await execa`${engine} create --name ${name} ${image} true`;
  await openBackend({ image });
  expect(await containersOf(dead.pid)).toBe("");
  expect((await execa`${engine} rm ${live}`).stdout).not.toBe("");
});

test("a Cilk solution is judged in the portable image", async () => {
  const solution = `#include <cilk/cilk.h>
    #include <stdio.h>
    int main(void) {
      long n, halves[2];
      if (scanf("%ld", &n) != 1) return 1;
      cilk_for (int i = 0; i < 2; i++) halves[i] = n;
      printf("%ld\\n", halves[0] + halves[1]);
    }`;
  const problem = folderWith(doublingProblem());
  const source = join(folderWith({ "twice.c": solution }), "twice.c");
  const flags = ["--sandbox", "container", "--image", image, "--no-benchmark", "--json"];
  const { json, stderr } = await forkjudge(["judge", problem, source, ...flags]);
  expect(json, stderr).toMatchObject({
    verdict: "AC",
    toolchain: { name: "portable" },
    machine: { sandbox: "container" },
    build: { serialized: [] },
  });
});
