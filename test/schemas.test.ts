import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { publishedSchemas } from "../scripts/schemas.ts";
import { packagePath } from "../src/host/package-path.ts";
import { graded } from "./support/records.ts";

const textAt = (path: string) => readFileSync(packagePath(path), "utf8");

const accepts = (name: string, value: unknown) =>
  new Ajv({ strict: false, validateFormats: false }).validate(
    JSON.parse(textAt(`schemas/${name}.schema.json`)),
    value,
  );

test.each(Object.entries(publishedSchemas()))(
  "%s is current; if not, run `npx tsx scripts/schemas.ts`",
  (name, text) => {
    expect(textAt(`schemas/${name}`)).toBe(text);
  },
);

test.each([
  ["course", textAt("examples/course/course.yaml"), true],
  ["course", "students: [007]\nproblems:\n  sort:\n  sum: { deadline: 2027-03-14 23:59 }", true],
  ["course", "problems: { sort: { dedline: 2027-03-14 23:59 } }", false],
  ["grading", textAt("examples/course/problems/triangles/grading.yaml"), true],
  ["grading", "version: 1.10\nsamples: small", true],
  ["grading", "races: { policy: maybe }", false],
])("an editor's verdict on %s %j is %s", (name, yaml, isValid) => {
  expect(accepts(name, parse(yaml))).toBe(isValid);
});

test("records and results may gain fields, but not lose them", () => {
  const record = graded("ada", "03-01 12:00", 2);
  expect(accepts("record", { ...record, later: 1 })).toBe(true);
  expect(accepts("result", { ...record.result, later: 1 })).toBe(true);
  expect(accepts("result", { ...record.result, verdict: undefined })).toBe(false);
});
