import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareOutput } from "../../src/validate/default.ts";
import { describeDifference } from "../../src/validate/difference.ts";
import { folderWith } from "../support/folders.ts";

const bytes = (text) => Buffer.from(text, "latin1");
const kindOf = (answer, output, flags = "") =>
  compareOutput(bytes(answer), bytes(output), flags.split(" ").filter(Boolean))?.kind ?? "accepted";

test.each([
  ["a b\n", " A\t\v\f\r\nB", "", "accepted"],
  ["a b", "a", "", "too-short"],
  ["a", "a b", "", "too-long"],
  ["ab", "a b", "", "token"],
  ["1", "1.0", "", "token"],
  ["abc", "abc\0junk", "", "token"],
  ["\xe9", "\xc9", "", "token"],
  ["a b", "a\xa0b", "", "token"],
  ["yes", "Yes", "case_sensitive", "token"],
  ["a\n", "a", "space_change_sensitive", "whitespace"],
  ["a b", "a\tb", "space_change_sensitive", "whitespace"],
  ["a  b", "a b", "space_change_sensitive", "whitespace"],
  ["1 .5 1000", "+1. 0.50 1E3", "float_tolerance 0", "accepted"],
  ["16", "0x10", "float_tolerance 1", "number"],
  ["1", "1e", "float_tolerance 1", "number"],
  ["0", ".", "float_tolerance 1", "number"],
  ["1", "nan", "float_tolerance 1", "number"],
  ["inf", "INF", "float_tolerance 1", "accepted"],
  ["100", "150", "float_relative_tolerance 0.5", "accepted"],
  ["100", "200", "float_relative_tolerance 0.5", "number"],
  ["100", "100.5", "float_absolute_tolerance 0.5", "accepted"],
  ["100", "100.50000000001", "float_absolute_tolerance 0.5", "number"],
  ["1e999", "5", "float_relative_tolerance 1e-6", "number"],
  ["1e999", "1E999", "float_relative_tolerance 1e-6", "accepted"],
  ["0", `0.${"0".repeat(400)}1`, "float_tolerance 1e-6", "accepted"],
])("%j against %j with %j is %s", (answer, output, flags, kind) => {
  expect(kindOf(answer, output, flags)).toBe(kind);
});

test.each([
  ["float_tolerance 1 float_absolute_tolerance 1", /given twice/],
  ["float_tolerance", /needs a number/],
  ["case_sensitiv", /Did you mean case_sensitive/],
])("the flags %j are refused", (flags, message) => {
  expect(() => kindOf("1", "1", flags)).toThrow(message);
});

const FLOAT = /^[+-]?(\d*\.\d+|\d+\.?)([eE][+-]?\d+)?$/;
const tokens = (text) => text.split(/[ \t-\r]+/).filter(Boolean);

/** The specification, said as plainly as possible. */
function isAccepted(answer, output, tolerance) {
  const actual = tokens(output);
  const matches = (expected, index) => {
    if (expected.toLowerCase() === actual[index].toLowerCase()) return true;
    const error = Math.abs(Number(actual[index]) - Number(expected));
    const isNumeric = FLOAT.test(expected) && FLOAT.test(actual[index]) && Number.isFinite(error);
    return isNumeric && error <= tolerance * Math.max(1, Math.abs(Number(expected)));
  };
  return tokens(answer).length === actual.length && tokens(answer).every(matches);
}

test("it agrees with a plain reading of the specification", () => {
  const text = fc.string({ unit: fc.constantFrom(..."00119..eE+- \n"), maxLength: 6 });
  const property = fc.property(text, text, fc.constantFrom(0, 0.1, 1), (answer, output, tolerance) => {
    const isOurs = kindOf(answer, output, `float_tolerance ${tolerance}`) === "accepted";
    return isOurs === isAccepted(answer, output, tolerance);
  });
  fc.assert(property, { seed: 1, numRuns: 20_000 });
});

test("files larger than the window give the same outcome as bytes in memory", () => {
  const words = Array.from({ length: 60_000 }, (_, index) => `${index}.25`);
  words[30_000] = "x".repeat(300_000);
  const answer = words.join("\n");
  const spaces = fc.constantFrom("\n", " \r\n");
  const property = fc.property(
    fc.nat(words.length - 1),
    fc.constantFrom("0", "9"),
    spaces,
    (at, digit, space) => {
      const output = words.with(at, words[at] + digit).join(space);
      const root = folderWith({ answer, output });
      const flags = ["float_absolute_tolerance", "1e-6"];
      const mismatch = compareOutput(join(root, "answer"), join(root, "output"), flags);
      expect(mismatch).toEqual(compareOutput(bytes(answer), bytes(output), flags));
      expect(mismatch === null).toBe(digit === "0" && at !== 30_000);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 12, examples: [[30_000, "0", "\n"]] });
});

test("a difference shows the lines at which the files part, cut round the spot", () => {
  const filler = "7 ".repeat(100);
  const [answer, output] = [bytes(`1\n${filler}2 ${filler}\n`), bytes(`1\n\n${filler}3\n`)];
  expect(describeDifference(answer, output, compareOutput(answer, output, []))).toEqual({
    line: 3,
    expected: `…${"7 ".repeat(20)}2 ${"7 ".repeat(39)}…`,
    actual: `…${"7 ".repeat(20)}3`,
  });
});
