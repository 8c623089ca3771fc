// An author and a student, each from the first command to the last.
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { forkjudge } from "../support/cli.ts";
import { folderWith, writeFiles } from "../support/folders.ts";
import { NAIVE_SUM, SUM, sh, startForkjudge } from "../support/practice.ts";

test("an author makes a function problem, changes its schema, generates inputs, verifies and stresses it", async () => {
  const cwd = folderWith();
  const run = (...args: string[]) => forkjudge(args, { cwd });
  const read = (file: string) => readFileSync(join(cwd, "divisors", file), "utf8");
  expect((await run("new", "function", "divisors")).exitCode).toBe(0);

  writeFiles(cwd, {
    "divisors/input_schema/schema.json": read("input_schema/schema.json").replace("100000 ", "5000 "),
  });
  expect((await run("schema", "divisors")).exitCode).toBe(0);

  writeFiles(cwd, {
    "divisors/generators/random.sh": sh('echo "{\\"count\\": $1, \\"largest\\": 1000, \\"seed\\": $2}"'),
  });
  appendFileSync(
    join(cwd, "divisors/grading.yaml"),
    `generate:
  - { generator: generators/random.sh, args: 20, count: 2 }
  - { generator: generators/random.sh, args: 6000, name: many, cache: true }
`,
  );
  expect((await run("generate", "divisors")).stdout).toMatch(/inputs\/many.json.*\$\.count must be <= 5000/s);
  writeFiles(cwd, { "divisors/grading.yaml": read("grading.yaml").replace("6000", "4000") });
  expect((await run("generate", "divisors")).stdout).toContain("3 cases");
  expect(JSON.parse(read("inputs/random-20-02.json"))).toEqual({ count: 20, largest: 1000, seed: 2 });
  expect((await run("generate", "divisors", "--check")).exitCode).toBe(0);

  const { json } = await run("verify", "divisors", "--serial", "--json");
  expect(json.findings.filter(({ severity }: { severity: string }) => severity === "error")).toEqual([]);
  expect(json.submissions[0].cases).toContainEqual(expect.objectContaining({ name: "many", verdict: "AC" }));

  const wrong = read("solution.cpp").replace("push_back(count)", "push_back(count + (numbers.size() == 3))");
  writeFiles(cwd, {
    "divisors/wrong.cpp": wrong,
    "sized.sh": sh('echo "{\\"count\\": $1, \\"largest\\": 9, \\"seed\\": 1}"'),
  });
  const stressed = await run(
    "stress",
    "divisors/wrong.cpp",
    "--generator",
    "sized.sh",
    "--save",
    "divisors",
    "--json",
  );
  expect(stressed.json).toMatchObject({ seed: 3, verdict: "WA", saved: ["divisors/inputs/seed-3.json"] });
});

test("a student imports the samples, watches, stresses, saves the failing case and mends the solution", async () => {
  const cwd = folderWith({
    "page.html": "<title>Sum</title><h3>Input</h3><pre>1 2</pre><h3>Output</h3><pre>3</pre>",
    "mine.sh": NAIVE_SUM,
    "slow.sh": SUM,
    "gen.sh": sh('echo "$((3 - $1)) 2"'),
  });
  expect((await forkjudge(["import", "page.html", "sum"], { cwd })).exitCode).toBe(0);
  const watch = startForkjudge(["judge", "sum", "mine.sh", "--watch"], cwd);
  expect(await watch.next(/Watching/)).toContain("Passed 1 of 1 case");

  const flags = ["--reference", "slow.sh", "--generator", "gen.sh", "--save", "sum"];
  const { stdout } = await forkjudge(["stress", "mine.sh", ...flags], { cwd });
  expect(stdout).toMatch(/Wrong answer on seed 4.*-1 2.*saved in sum\/seed-4.in/s);
  await watch.next(/First failing case: seed-4.*Watching/s);

  writeFiles(cwd, { "mine.sh": SUM });
  await watch.next(/Passed 2 of 2 cases/);
});
