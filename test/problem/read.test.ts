import { mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hashesOf } from "../../src/problem/identity.ts";
import { isProblemFolder, readProblem } from "../../src/problem/read.ts";
import { MAX_PACKAGE_DEPTH } from "../../src/problem/scan.ts";
import { folderWith, inFolder } from "../support/folders.ts";
import { caseFiles, doublingProblem } from "../support/packages.ts";
import { casesNamed, functionProblem, legacyProblem, namesOf, read, textsOf } from "./support.ts";

test.each([
  ["absent", /does not exist/],
  ["sum.zip", /Unpack it first/],
  ["notes", /not a problem.*problem\.yaml.*SPEC\.json/],
])("%s is not a problem, and the message says what is", (name, message) => {
  const path = join(folderWith({ "sum.zip": "PK", "notes/a.txt": "" }), name);
  expect(isProblemFolder(path)).toBe(false);
  expect(() => readProblem(path)).toThrow(message);
});

test("every fatal fault is named at once", () => {
  const files = doublingProblem({ "data/secret/2.in": "", "grading.yaml": "sample: [1]\n" });
  expect(() => read(files)).toThrow(
    /grading\.yaml:1:1: unknown key sample\. Did you mean samples\?\n.*secret\/2\.ans: is missing/,
  );
});

test("a Git LFS pointer in place of data is recognised", () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 12345\n`;
  expect(() => read(doublingProblem({ "data/secret/1.in": pointer }))).toThrow(
    /secret\/1\.in: is a Git LFS pointer.*git lfs pull/,
  );
});

test("a package nested past the limit is refused", () => {
  expect(() => read(doublingProblem({ [`${"a/".repeat(MAX_PACKAGE_DEPTH + 1)}b`]: "" }))).toThrow(
    /folders deep/,
  );
});

describe("symbolic links", () => {
  const linked = (links: Record<string, string>) => {
    const outside = folderWith({
      "secret.txt": "",
      ...inFolder("repository", {
        ".git/config": "",
        "shared/check.h": "// shared\n",
        ...inFolder("twice", doublingProblem()),
      }),
    });
    const root = join(outside, "repository/twice");
    for (const [link, target] of Object.entries(links)) {
      mkdirSync(join(root, link, ".."), { recursive: true });
      symlinkSync(target, join(root, link));
    }
    return root;
  };

  test("share cases and folders", () => {
    const root = linked({
      "data/secret/2.in": "1.in",
      "data/secret/2.ans": "1.ans",
      "data/secret/again": "../sample",
    });
    const { cases } = readProblem(root);
    expect(namesOf(cases)).toEqual(["sample/1", "secret/1", "secret/2", "secret/again/1"]);
    expect(cases[2].inputPath).toBe(realpathSync(join(root, "data/secret/1.in")));
  });

  test("may leave the package for its repository", () => {
    const problem = readProblem(linked({ "output_validator/check.h": "../../shared/check.h" }));
    expect(textsOf(problem.task.outputValidators[0])).toEqual({ "check.h": "// shared\n" });
    expect(problem.findings).toMatchObject([{ severity: "warning", file: "output_validator/check.h" }]);
  });

  test.each([
    [{ notes: "../../secret.txt" }, /notes: is a symbolic link that leaves the repository/],
    [{ notes: "../.git/config" }, /leaves the repository/],
    [{ a: "b", b: "a" }, /in a loop/],
    [{ "data/secret/up": ".." }, /which loops/],
    [{ "data/secret/2.in": "gone.in" }, /link to nothing/],
  ])("%j is refused", (links, message) => {
    expect(() => readProblem(linked(links))).toThrow(message);
  });
});

describe("files as people save them", () => {
  const clean = doublingProblem({ "grading.yaml": "# café\nlimits: { memory: 64 }\n" });
  const resaved = (save) =>
    Object.fromEntries(
      Object.entries(clean).map(([path, text]) => [path, path.startsWith("data/") ? text : save(text)]),
    );

  test.each([
    ["a byte-order mark", resaved((text) => `\uFEFF${text}`)],
    ["CRLF", resaved((text) => text.replaceAll("\n", "\r\n"))],
    ["UTF-16", resaved((text) => Buffer.from(`\uFEFF${text}`, "utf16le"))],
    ["Latin-1", resaved((text) => Buffer.from(text, "latin1"))],
    [
      "litter",
      {
        ...clean,
        ".DS_Store": "",
        "data/secret/._1.in": "",
        "submissions/accepted/.gitkeep": "",
        "Thumbs.db": "",
      },
    ],
    [
      "other letter case",
      Object.fromEntries(
        Object.entries(clean).map(([path, text]) => [
          path
            .replace("problem.yaml", "Problem.YAML")
            .replace("grading.yaml", "grading.yml")
            .replace("data/secret", "Data/Secret")
            .replace(/\.ans$/, ".ANS"),
          text,
        ]),
      ),
    ],
  ])("%s changes nothing", (_, files) => {
    expect(hashesOf(read(files))).toEqual(hashesOf(read(clean)));
  });
});

describe("grading.yaml", () => {
  const graded = (yaml: string, files = {}) =>
    read(doublingProblem({ ...casesNamed("secret/01", "secret/large-a"), "grading.yaml": yaml, ...files }));

  test("sets what the format cannot", () => {
    const problem = graded(
      "version: 1.10\nlimits: { time_limit: 0.3, memory: 64 }\nsamples: 01\n" +
        "benchmark: { cases: [large*], workers: [4, 1], reference: ./fast.c }\nraces: { cases: [sample], policy: reject }\n",
      { "fast.c": "" },
    );
    expect(problem).toMatchObject({
      version: "1.10",
      limits: { time: { kind: "stated", ms: 300 }, memoryMiB: 64 },
      benchmark: { workers: [1, 4], reference: { name: "fast.c" } },
      races: { policy: "reject", isStated: true },
    });
    expect(namesOf(problem.cases.filter(({ isSample }) => isSample))).toEqual(["sample/1", "secret/01"]);
    expect(namesOf(problem.benchmark.cases)).toEqual(["secret/large-a"]);
    expect(namesOf(problem.races.cases)).toEqual(["sample/1"]);
  });

  test("by default the largest few cases are timed, without those that are far smaller", () => {
    const problem = graded("", {
      ...caseFiles("secret/big", "1".repeat(900), ""),
      ...caseFiles("secret/huge", "1".repeat(1000), ""),
    });
    expect(namesOf(problem.benchmark.cases)).toEqual(["secret/big", "secret/huge"]);
    expect(problem).toMatchObject({ version: "1.0.0", races: { policy: "warn", isStated: false } });
  });

  test("a pattern that matches nothing is a finding, since it may name hidden cases", () => {
    expect(graded("benchmark: { cases: [huge] }").findings).toMatchObject([
      { message: expect.stringContaining("huge matches no case") },
    ]);
  });

  test("a reference outside the package is refused", () => {
    expect(() => graded("benchmark: { reference: ../a.c }")).toThrow(/the package has no \.\.\/a\.c/);
  });

  test("problem.yaml's version comes first", () => {
    expect(read(legacyProblem({ "grading.yaml": "version: 3.0.0" }, "version: 2.10"))).toMatchObject({
      version: "2.10",
      versionFile: "problem.yaml",
    });
  });
});

describe("hidden data", () => {
  const hidden = {
    "inputs/huge.json": '{"n": 9}',
    "inputs/small.json": '{"n": 3}',
    "solutions/f0.cpp": "",
    "README.md": "Staff only",
  };
  const files = functionProblem({ "grading.yaml": 'samples: ["*"]' });

  test.each(["problems/squares", "squares", "."])(
    "in %s is laid over the problem, and stays secret",
    (folder) => {
      const problem = read(files, { name: "squares", hiddenRoot: folderWith(inFolder(folder, hidden)) });
      expect(problem.cases.map(({ name, isSample }) => [name, isSample])).toEqual([
        ["large", true],
        ["huge", false],
        ["small", false],
      ]);
      expect(namesOf(problem.benchmark.tiers)).toEqual(["solutions/f0.cpp"]);
      expect(problem.statement.readText()).toBe("Return the square.\n");
    },
  );

  test("counts in both hashes", () => {
    const [plain, overlaid] = [read(files), read(files, { hiddenRoot: folderWith(hidden) })].map(hashesOf);
    expect(overlaid.hash).not.toBe(plain.hash);
    expect(overlaid.judgingHash).not.toBe(plain.judgingHash);
  });

  test("need not exist for every problem, but its folder must", () => {
    const hiddenRoot = folderWith({ ...inFolder("problems/other", hidden), "inputs/stray.json": "" });
    expect(read(files, { hiddenRoot }).cases).toHaveLength(2);
    expect(() => read(files, { hiddenRoot: join(hiddenRoot, "typo") })).toThrow(
      /hidden data.*does not exist/,
    );
  });
});
