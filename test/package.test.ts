// What `npm pack` ships must work by itself, away from the checkout and its node_modules.
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packagePath } from "../src/host/package-path.ts";
import { folderWith } from "./support/folders.ts";

test("the packed command line sets up a course and judges a Cilk solution", async () => {
  const root = folderWith();
  // Packing builds, so it happens in a copy: other tests are using dist/.
  const copy = join(root, "checkout");
  mkdirSync(copy);
  const { stdout: tracked } = await execa("git", ["ls-tree", "--name-only", "HEAD"], { cwd: packagePath() });
  for (const name of tracked.split("\n")) cpSync(packagePath(name), join(copy, name), { recursive: true });
  symlinkSync(packagePath("node_modules"), join(copy, "node_modules"));
  const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", root], { cwd: copy });
  await execa("tar", ["--extract", "--file", stdout.trim()], { cwd: root });

  const forkjudge = (...args) => execa(join(root, "package/dist/cli.js"), args, { cwd: root });
  await forkjudge("init", "course", "--name", "Packed");
  const problem = "course/problems/triangles";
  const judged = await forkjudge("judge", problem, `${problem}/solutions/f1.cpp`, "--no-benchmark", "--json");
  expect(JSON.parse(judged.stdout)).toMatchObject({ verdict: "AC", races: { status: "none" } });
});
