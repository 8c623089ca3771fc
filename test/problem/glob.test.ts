import fc from "fast-check";
import { expect, test } from "vitest";
import { globMatcher } from "../../src/problem/glob.ts";

test.each([
  ["accepted", "accepted/a.c", true],
  ["accepted/*.py", "accepted/a.c", false],
  ["*.c", "accepted/a.c", false],
  ["*/{a,b{1,2}}.{c,py}", "accepted/b2.py", true],
  ["secret/*-easy", "secret/01-easy/3", true],
  ["secret/[12]", "secret/1", false],
  ["a*a", "a", false],
])("%s on %s: %s", (glob, path, expected) => {
  expect(globMatcher(glob)(path)).toBe(expected);
});

test("stars mean what they do in a regular expression", () => {
  const text = (...units: string[]) =>
    fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 8 });
  const property = fc.property(text("a", "b", "*"), text("a", "b"), (glob, name) => {
    return globMatcher(glob)(name) === new RegExp(`^${glob.replaceAll("*", ".*")}$`).test(name);
  });
  fc.assert(property, { seed: 11, numRuns: 2000 });
});

test("patterns built to take for ever do not", () => {
  expect(globMatcher(`${"*a".repeat(100)}b`)("a".repeat(250))).toBe(false);
  expect(() => globMatcher("{a,b}".repeat(60))).toThrow(/alternatives/);
});
