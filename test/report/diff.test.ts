import fc from "fast-check";
import { expect, test } from "vitest";
import { DIFF_MARKS } from "../../src/report/blocks.ts";
import { diffOf } from "../../src/report/diff.ts";

const shown = (expected: string, actual: string) =>
  diffOf(expected, actual).map(({ side, text }) => `${DIFF_MARKS[side]}${text}`);

test.each([
  ["4", "5", ["-4", "+5"]],
  ["4", "", ["-4", "+(nothing)"]],
  ["", "debug", ["-(nothing)", "+debug"]],
  ["a\nb\nc\nd\ne\n", "a\nb\nc\nx\ne\n", [" b", " c", "-d", "+x", " e"]],
  ["1 2", "1  2 ", ["-1·2", "+1··2·"]],
  ["1 2", "1\t2\r", ["-1·2", "+1→2␍"]],
])("%j against %j", (expected, actual, lines) => {
  expect(shown(expected, actual)).toEqual(lines);
});

test("the difference shows wherever it is in a long line", () => {
  const property = fc.property(fc.nat(500), fc.nat(500), (before, after) => {
    const lineWith = (mark: string) => `${"7".repeat(before)}${mark}${"7".repeat(after)}`;
    expect(shown(lineWith("E"), lineWith("A"))).toEqual([
      expect.stringMatching(/^-(?=.*E).{1,100}$/),
      expect.stringMatching(/^\+(?=.*A).{1,100}$/),
    ]);
  });
  fc.assert(property, { seed: 1 });
});
