import { symlinkSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import {
  MAX_SUBMISSION_BYTES,
  MAX_SUBMISSION_FILES,
  readSubmission,
  sourceHashOf,
} from "../../src/judge/submission.ts";
import { folderWith } from "../support/folders.ts";
import { judged } from "../support/judging.ts";
import { doublingProblem } from "../support/packages.ts";

const TEXT = '# café\nprint(2 * int(input()) + len("é") - 1)\n';
const hashOf = (files) => sourceHashOf(readSubmission(folderWith(files)));

test.each([
  ["a BOM", `\uFEFF${TEXT}`],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["UTF-16", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ["Latin-1", Buffer.from(TEXT, "latin1")],
])("a source saved with %s is the clean one", async (_how, saved) => {
  expect(hashOf({ "a.py": saved, ".DS_Store": "x", "Thumbs.db": "x" })).toBe(hashOf({ "a.py": TEXT }));
  expect((await judged(doublingProblem(), { "Lösung 1.PY": saved })).verdict).toBe("AC");
});

test("Python that declares Latin-1 keeps its meaning", async () => {
  const source = Buffer.from(`# -*- coding: latin-1 -*-\n${TEXT}`, "latin1");
  expect((await judged(doublingProblem(), { "a.py": source })).verdict).toBe("AC");
});

test("the hash follows code, names, and the bytes of data", () => {
  const forms = [
    { "a.c": "1" },
    { "a.c": "2" },
    { "b.c": "1" },
    { "a.c": "1", d: "\n" },
    { "a.c": "1", d: "\r\n" },
  ];
  expect(new Set(forms.map(hashOf)).size).toBe(forms.length);
});

test("a folder is read in order, without hidden files or links", () => {
  const root = folderWith({ "b.c": "", "a/x.h": "", ".git/config": "" });
  symlinkSync(root, `${root}/loop`);
  expect(readSubmission(root).sources.map(({ path }) => path)).toEqual(["a/x.h", "b.c"]);
});

test("what is absent, empty or past a limit is refused", () => {
  expect(() => readSubmission(`${folderWith()}/a.c`)).toThrow(/does not exist/);
  expect(() => readSubmission(folderWith())).toThrow(/has no files/);
  const many = Object.fromEntries(
    Array.from({ length: MAX_SUBMISSION_FILES + 1 }, (_, index) => [`${index}.c`, ""]),
  );
  expect(() => readSubmission(folderWith(many))).toThrow(/more than 1000 files/);
  const root = folderWith({ "a.c": "" });
  truncateSync(`${root}/a.c`, MAX_SUBMISSION_BYTES + 1);
  for (const path of [root, `${root}/a.c`]) expect(() => readSubmission(path)).toThrow(/limit is 64 MiB/);
});
