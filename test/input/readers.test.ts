import { join } from "node:path";
import { expect, test } from "vitest";
import * as z from "zod";
import { readCsv } from "../../src/input/csv.ts";
import { parseJson } from "../../src/input/json.ts";
import { readText } from "../../src/input/text.ts";
import { parseYaml } from "../../src/input/yaml.ts";
import { folderWith } from "../support/folders.ts";

const saved = (contents) => join(folderWith({ file: contents }), "file");
const TEXT = "name: Café\nsize: 2\n";

test.each([
  ["a byte-order mark", `\uFEFF${TEXT}`],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["UTF-16", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(TEXT, "utf16le").swap16()],
  ["Latin-1", Buffer.from(TEXT, "latin1")],
])("text saved with %s reads as the clean file", (_, contents) => {
  expect(readText(saved(contents), 1000)).toBe(TEXT);
});

test("the characters that Windows-1252 adds to Latin-1 survive", () => {
  expect(readText(saved(Buffer.from([0x80, 0x96, 0x8a])), 1000)).toBe("€–Š");
});

test("text in an encoding that cannot be told is refused, unless it is only a comment", () => {
  const cyrillic = Buffer.from([0xd1, 0xf3, 0xec, 0xec, 0xe0]);
  const read = (...parts) => readText(saved(Buffer.concat(parts.map((part) => Buffer.from(part)))), 1000);
  expect(() => read("size: 2\nname: ", cyrillic)).toThrow("file:2: this text is not all UTF-8");
  expect(() => read("name: Café ", [0x96])).toThrow("Save the file as UTF-8");
  expect(read("size: 2 # ", cyrillic)).toMatch(/^size: 2 #/);
});

test("a file past its limit and a Git LFS pointer are named", () => {
  expect(() => readText(saved("x".repeat(2048)), 1024)).toThrow("is 2 KiB, and the limit is 1 KiB");
  expect(() => readText(saved("version https://git-lfs.github.com/spec/v1\n"), 1024)).toThrow("git lfs pull");
});

const Settings = z.strictObject({
  version: z.string().optional(),
  limits: z.strictObject({ memory: z.int() }).optional(),
});

test.each([
  ["limits:\n  memroy: 1\n", "a.yaml:2:3: unknown key memroy. Did you mean memory?"],
  ["limits: {memory: lots}\n", "a.yaml:1:10: limits.memory"],
  ["limits: [\n", "a.yaml:2:1"],
  [`${"[".repeat(200)}${"]".repeat(200)}`, "levels deep"],
  [`${"[".repeat(200_000)}`, "a.yaml"],
  [
    `a0: &a0 [x]\n${[1, 2, 3, 4, 5, 6].map((n) => `a${n}: &a${n} [${`*a${n - 1},`.repeat(9)}]\n`).join("")}`,
    "aliases",
  ],
  ["```yaml\nversion: a\n```\n", "a.yaml:1:1: this is a Markdown fence"],
])("bad YAML %# is refused with its place or cause", (text, message) => {
  expect(() => parseYaml(text, "a.yaml", Settings)).toThrow(message);
});

test("a verbatim key keeps what was typed", () => {
  expect(parseYaml("version: 1.10", "a.yaml", Settings, { verbatimKeys: ["version"] }).version).toBe("1.10");
});

test("bad JSON is refused with its place", () => {
  expect(() => parseJson('{\n"version": "1",\n}', "a.json", Settings)).toThrow("a.json:3:1");
  expect(() => parseJson('{"version": 1}', "a.json", Settings)).toThrow("a.json: version");
});

test.each([
  ["commas", 'login,name\nada,"Lovelace, Ada"\n'],
  ["semicolons", "login;name\r\n;\r\nada;Lovelace, Ada\r\n"],
  ["tabs", "login\tname\nada \tLovelace, Ada"],
  ["a declared separator", "sep=|\nlogin|name\nada|Lovelace, Ada\n"],
])("CSV with %s gives the same cells", (_, contents) => {
  expect(readCsv(saved(contents)).map(({ cells }) => cells)).toEqual([
    ["login", "name"],
    ["ada", "Lovelace, Ada"],
  ]);
});

test("a workbook in place of CSV is named", () => {
  expect(() => readCsv(saved("PK\x03\x04"))).toThrow("workbook");
});

test("no-break spaces between the parts of YAML are spaces, and those within a value stay", () => {
  const pasted =
    "name:_A_B_# note\nlate_:_\n__days:_3_\nstaff:\n__-_ada\n__-_login:_bob\nteams:_{_red:_[cy,_di]_}\n";
  expect(parseYaml(pasted.replaceAll("_", "\u00a0"), "f", z.unknown())).toEqual({
    name: "A\u00a0B",
    late: { days: 3 },
    staff: ["ada", { login: "bob" }],
    teams: { red: ["cy", "di"] },
  });
});
