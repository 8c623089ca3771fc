import { stripVTControlCharacters } from "node:util";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { renderTerminal } from "../../src/report/terminal.ts";
import { accepted, rejected } from "../support/results.ts";

test("an accepted solution in the terminal", async () => {
  const text = renderTerminal(accepted(), { color: false, allCases: true });
  await expect(text).toMatchFileSnapshot("__snapshots__/accepted.txt");
});

test("a wrong answer's diff is coloured, and colour changes no word", () => {
  const coloured = renderTerminal(rejected(), { color: true });
  expect(coloured).toContain("\u001b[32m- 3\u001b[0m");
  expect(coloured).toContain("\u001b[31m+ 5\u001b[0m");
  expect(stripVTControlCharacters(coloured)).toBe(renderTerminal(rejected(), { color: false }));
});

test("it loads no library for Markdown or plots", async () => {
  const { metafile } = await build({
    entryPoints: ["src/report/terminal.ts"],
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    packages: "external",
  });
  const imports = Object.values(metafile.inputs).flatMap((input) => input.imports);
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ path }) => /^(markdown|d3|temml)/.test(path))).toEqual([]);
});
