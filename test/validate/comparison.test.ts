import { expect, test } from "vitest";
import { compareBy } from "../../src/validate/comparison.ts";

const kindOf = (comparison: Parameters<typeof compareBy>[0], answer: string, output: string) =>
  compareBy(comparison, Buffer.from(answer), Buffer.from(output))?.kind ?? null;

test.each([
  ["1 2\n", "1 2\n", null],
  ["1 2\n", "1 2", null],
  ["1 2", "1 2\n", null],
  ["", "", null],
  ["1 2\n", "1 2\n\n", "whitespace"],
  ["1 2\n", "1 2 \n", "whitespace"],
  ["1 2\n", "1\n2\n", "whitespace"],
  ["1 2\n", "1 2\r\n", "whitespace"],
  ["12 3\n", "1 23\n", "token"],
  ["yes\n", "YES\n", "token"],
  ["1  2\n", "1 3\n", "token"],
  ["1\n", "", "too-short"],
])("identical: %j against %j is %s", (answer, output, kind) => {
  expect(kindOf({ kind: "identical" }, answer, output)).toBe(kind);
});

test("tokens ignores whitespace, but not letter case", () => {
  expect(kindOf({ kind: "tokens" }, "a b\r\n", " a\n\nb")).toBeNull();
  expect(kindOf({ kind: "tokens" }, "a", "A")).toBe("token");
});

test.each([
  ["x 0.5", "x 0.50000009", null],
  ["1e9", "1000000001", null],
  ["0.5", "0.5001", "number"],
  ["0.5", "nan", "number"],
  ["0.5", "", "too-short"],
  ["0.5", "0.5 0.5", "too-long"],
])("float: %j against %j is %s", (answer, output, kind) => {
  expect(kindOf({ kind: "float", tolerance: 1e-7 }, answer, output)).toBe(kind);
});
