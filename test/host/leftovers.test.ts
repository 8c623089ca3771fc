import { readdirSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test, vi } from "vitest";
import { removeLeftovers } from "../../src/host/leftovers.ts";
import { folderWith } from "../support/folders.ts";

test("only the scratch folders and unfinished cache entries of dead judges are removed", async () => {
  const dead = execa`true`;
  await dead;
  const filled = (names: string[]) => Object.fromEntries(names.map((name) => [`${name}/file`, ""]));
  const keptScratch = [`forkjudge-${process.pid}-abc123`, "forkjudge-notes"];
  const keptEntries = ["key", `key.partial-${process.pid}-abc123`];
  const scratch = folderWith(filled([...keptScratch, `forkjudge-${dead.pid}-abc123`]));
  const cache = folderWith(
    filled([...keptEntries, `key.partial-${dead.pid}-abc123`].map((name) => `builds/${name}`)),
  );
  vi.stubEnv("TMPDIR", scratch).stubEnv("FORKJUDGE_CACHE", cache);
  removeLeftovers();
  expect(readdirSync(scratch).sort()).toEqual(keptScratch);
  expect(readdirSync(join(cache, "builds")).sort()).toEqual(keptEntries);
});
