import fc from "fast-check";
import { expect, test } from "vitest";
import { namesProvided, parseSymbols, plainName } from "../../../src/judge/function/symbols.ts";

const row = (columns: string, name: string) => `    12: 0000000000000000    16 ${columns} ${name}\n`;

test("no name can disguise a symbol's other columns", () => {
  const pieces = fc.constantFrom(" ", "\n", "\r", "LOCAL ", "UND ", "FUNC ", "1: ", "[x] ", "a");
  const property = fc.property(fc.string({ unit: pieces }), (name) => {
    const [symbol] = parseSymbols(row("IFUNC   GLOBAL DEFAULT    1", name));
    expect(symbol).toMatchObject({ type: "IFUNC", binding: "GLOBAL", isDefined: true });
  });
  fc.assert(property, { seed: 1 });
});

test("a row that cannot be read passes for nothing ordinary", () => {
  expect(parseSymbols(row("<OS specific>: 10 LOCAL  DEFAULT    1", "early"))).toMatchObject([
    { type: "UNKNOWN" },
  ]);
});

test("a solution provides the problem's names, and never the standard library's", () => {
  const names = ["_Z14solution_entryi", "_ZNSt6vectorIiSaIiEED1Ev", "__cilkrts_get_nworkers"];
  const table = (columns: string) => parseSymbols(names.map((name) => row(columns, name)).join(""));
  const provided = namesProvided(table("FUNC    WEAK   DEFAULT    1"), table("NOTYPE  GLOBAL DEFAULT  UND"));
  expect(provided.map(plainName)).toEqual(["solution_entry"]);
});
