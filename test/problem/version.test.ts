import fc from "fast-check";
import { expect, test } from "vitest";
import { CHANGES, checkVersion } from "../../src/problem/version.ts";

test.each([
  ["1.2.3", "1.2.3", "none", true, "1.2.3"],
  ["1.2.3", "1.2.2", "none", false, "1.2.3"],
  ["1.2.3", "1.2.3", "cosmetic", false, "1.2.4"],
  ["1.2.9", "1.2.10", "cosmetic", true, "1.2.10"],
  ["1.2.3", "1.2.4", "judging", false, "1.3.0"],
  ["1.2.3", "2.0.0", "judging", true, "1.3.0"],
  ["2.0.0", "1.9.0", "judging", false, "2.1.0"],
  ["1.2.3", "1.9.0", "breaking", false, "2.0.0"],
  ["1.9", "1.10", "breaking", true, "2.0"],
  ["1.10", "1.2", "cosmetic", false, "1.11"],
  ["2026.01", "2026.01", "judging", false, "2026.02"],
  ["1.0.0", "2026.1", "breaking", true, "2.0.0"],
  ["1.1", "1.1.0", "judging", false, "1.2"],
  ["spring", "autumn", "breaking", true, null],
  ["spring", "spring", "cosmetic", false, null],
  ["spring", "spring", "none", true, "spring"],
])("%s to %s for the change %s: %s, needing %s", (before, after, change, ok, needed) => {
  expect(checkVersion(before, after, change)).toEqual({ ok, needed });
});

test("the version that is named always does, and the old one never does", () => {
  const version = fc
    .array(fc.bigInt(0n, 10n ** 20n), { minLength: 2, maxLength: 3 })
    .map((parts) => parts.join("."));
  const property = fc.property(version, fc.constantFrom(...CHANGES.slice(1)), (before, change) => {
    const { ok, needed } = checkVersion(before, before, change);
    return !ok && checkVersion(before, needed, change).ok;
  });
  fc.assert(property, { seed: 5 });
});
