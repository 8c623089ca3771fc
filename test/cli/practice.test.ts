import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MAX_COMPANION_BYTES } from "../../src/authoring/import/companion.ts";
import { Result } from "../../src/result/result.ts";
import { forkjudge } from "../support/cli.ts";
import { type Files, folderWith, inFolder } from "../support/folders.ts";
import { NAIVE_SUM, SUM, SUM_CASES, sh, startForkjudge } from "../support/practice.ts";

function desk(files: Files = {}) {
  const cwd = folderWith({ ...inFolder("t", SUM_CASES), sum: SUM, naive: NAIVE_SUM, ...files });
  return {
    cwd,
    run: (line: string, options = {}) => forkjudge(line.split(" "), { cwd, ...options }),
    read: (path: string) => readFileSync(join(cwd, path), "utf8"),
  };
}

describe("judge on loose cases", () => {
  test("a wrong answer shows its input and a coloured diff", async () => {
    const { exitCode, stdout } = await desk().run("judge t naive", { env: { FORCE_COLOR: "1" } });
    expect(exitCode).toBe(1);
    for (const text of ["Wrong answer on 2", "5 -7", "\u001b[32m- -2", "\u001b[31m+ 12"])
      expect(stdout).toContain(text);
  });

  test("--case picks cases, and limits come from flags", async () => {
    const { json } = await desk().run("judge t naive --case t/1.in --time-limit 750ms --memory 1g --json");
    expect(Result.parse(json)).toMatchObject({
      verdict: "AC",
      cases: [{ name: "1" }],
      limits: { timeMs: 750, memoryMiB: 1024 },
      skipped: [],
    });
  });

  test("--keep saves every case's output, and a case with no answer is named", async () => {
    const { run, read, cwd } = desk({ s: sh("echo 0; echo oops >&2"), "t/3.in": "" });
    expect((await run("judge t s --keep kept")).stdout).toContain("for want of an answer: 3.");
    expect(readdirSync(join(cwd, "kept"))).toEqual(["1.err", "1.out", "2.err", "2.out"]);
    expect([read("kept/2.out"), read("kept/2.err")]).toEqual(["0\n", "oops\n"]);
  });

  test("--input prints the output alone, with or without a problem", async () => {
    const { run } = desk();
    expect(await run("judge sum --input -", { input: "20 22\n" })).toMatchObject({
      exitCode: 0,
      stdout: "42",
    });
    expect((await run("judge t naive --input t/2.in --json")).json).toMatchObject({
      output: { stdout: "12\n" },
    });
  });

  test.each([
    ["judge t sum --case 7", /has no case 7/],
    ["judge t sum --keep t", /holds cases/],
    ["judge t sum --time-limit soon", /Give seconds/],
    ["judge bare sum", /No answer was found for 1/],
    ["judge t", /missing required argument/],
  ])("%s is refused", async (line, message) => {
    expect(await desk({ "bare/1.in": "" }).run(line)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test("--watch outlives a save by rename, a compile error and a change in mid-run", async () => {
  const { cwd } = desk({ "s.py": "print(3)" });
  const save = (text: string) => {
    writeFileSync(join(cwd, ".s.py.tmp"), text);
    renameSync(join(cwd, ".s.py.tmp"), join(cwd, "s.py"));
  };
  const { next, child, exitCode } = startForkjudge(
    ["judge", "t", "s.py", "--watch", "--time-limit", "600", "--keep", "t/kept"],
    cwd,
  );
  expect(await next(/Watching/)).toContain("Wrong answer on 2");
  save("print(");
  expect(await next(/Watching/)).toContain("Compile error");

  rmSync(join(cwd, "t/kept"), { recursive: true });
  save("import time; time.sleep(500)");
  await expect.poll(() => existsSync(join(cwd, "t/kept")), { timeout: 60_000 }).toBe(true);
  save("print(sum(map(int, input().split())))");
  expect(await next(/Watching/)).toContain("Passed 2 of 2");

  await forkjudge(["case", "add", "t", "t/1.in", "t/2.ans"], { cwd });
  expect(await next(/Watching/)).toContain("Wrong answer on 3");
  child.kill("SIGINT");
  expect(await exitCode()).toBe(130);
}, 120_000);

describe("case add", () => {
  const KATTIS = {
    "k/problem.yaml": "name: Sum",
    "k/data/secret/a.in": "1 1\n",
    "k/data/secret/a.ans": "2\n",
  };

  test("takes the answer from a reference", async () => {
    const { run, read } = desk();
    const { json } = await run("case add new - --reference sum --name big --json", { input: "40 2\n" });
    expect(json).toEqual({ name: "big", paths: ["new/big.in", "new/big.ans"] });
    expect(read("new/big.ans")).toBe("42\n");
  });

  test("uses a package's own reference", async () => {
    const { run, read } = desk({
      ...KATTIS,
      "k/submissions/accepted/s.py": "print(eval(input().replace(' ', '+')))",
    });
    await run("case add k t/2.in --group sample");
    expect(read("k/data/sample/1.ans")).toBe("-2\n");
  });

  test.each([
    ["case add k t/1.in", /needs an answer/],
    ["case add k t/1.in --reference crash", /reference crash failed/],
    ["case add k t/1.in t/1.ans --group ../..", /has no group/],
    ["case add k t/1.in t/1.ans --name a", /already has a case/],
  ])("%s saves nothing", async (line, message) => {
    const { run, cwd } = desk({ ...KATTIS, crash: sh("echo 1; exit 1") });
    expect(await run(line)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
    expect(readdirSync(join(cwd, "k/data"), { recursive: true })).toEqual([
      "secret",
      "secret/a.ans",
      "secret/a.in",
    ]);
  });
});

describe("import", () => {
  const CHECKER = "import sys; print('OK' if abs(int(sys.argv[3])) == 12 else 'no')";

  test.each([
    ["a.yml", { "a.yml": "checker: custom:c.py\ncases: [{in: 5 -7, out: x}]", "c.py": CHECKER }, "naive"],
    ["a.yml", { "a.yml": "checker: custom:c\ncases: [{in: 5 -7, out: x}]", c: sh("echo OK") }, "naive"],
    [
      "p",
      {
        "p/problem_settings.yaml": "env_name: c_file",
        ...inFolder("p/testcases", SUM_CASES),
        s: sh("read a b < p.in; echo $((a + b)) > p.out"),
      },
      "s",
    ],
    ["j", { "j/one.txt": "1 2\n", "j/one.txt.a": "3\n" }, "sum"],
    ["p.html", { "p.html": "<pre>1 2</pre><pre>3</pre>" }, "sum"],
  ])("%s becomes a problem that stands alone", async (source, files, solution) => {
    const { run, cwd } = desk(files);
    expect((await run(`import ${source} problems/made`)).exitCode).toBe(0);
    for (const name of [source, "c", "c.py"]) rmSync(join(cwd, name), { recursive: true, force: true });
    expect((await run(`judge problems/made ${solution} --json`)).json).toMatchObject({ verdict: "AC" });
  });

  test("joins the solution in its folder, and replaces nothing", async () => {
    const { run, read, cwd } = desk({ "a/README.md": "mine", "b/2.ans": "mine" });
    expect((await run("import t a")).exitCode).toBe(0);
    expect(read("a/README.md")).toBe("mine");
    expect((await run("import t a")).stderr).toContain("holds a problem already");
    expect((await run("import t b")).stderr).toContain("already has 2.ans");
    expect(readdirSync(join(cwd, "b"))).toEqual(["2.ans"]);
  });

  test("--listen takes a contest from the extension, and nothing from a web page", async () => {
    const { cwd, read } = desk();
    const { next, exitCode } = startForkjudge(["import", "--listen", "contest", "--port", "0"], cwd);
    const url = `http://${/127\.0\.0\.1:\d+/.exec(await next(/Listening.*\n/))}`;
    const message = {
      name: "../../A. Sum\u001b[2J",
      timeLimit: 1500,
      memoryLimit: 256,
      output: { type: "file", fileName: "sum.out" },
      tests: [{ input: "1 2\r\n", output: "3" }],
      batch: { size: 2 },
    };
    const post = async (body: unknown, headers = {}) =>
      (await fetch(url, { method: "POST", body: JSON.stringify(body), headers })).status;

    expect(await post(message, { Origin: "https://example.com" })).toBe(403);
    expect(await post(message, { Origin: "null" })).toBe(403);
    expect(await post({ name: 1 })).toBe(400);
    const oversized = request(url, {
      method: "POST",
      headers: { "Content-Length": MAX_COMPANION_BYTES + 1 },
    }).on("error", () => {});
    oversized.flushHeaders();
    expect((await once(oversized, "response"))[0].statusCode).toBe(413);
    expect(await post(message, { Origin: "moz-extension://id" })).toBe(200);
    expect(await post(message)).toBe(200);

    expect(await exitCode()).toBe(0);
    expect(await next(/Next/)).not.toContain("\u001b");
    expect(readdirSync(join(cwd, "contest"))).toEqual(["a-sum-2j", "a-sum-2j-2"]);
    expect(read("contest/a-sum-2j/sample-1.in")).toBe("1 2\n");
    expect(read("contest/a-sum-2j/grading.yaml")).toBe(
      "limits:\n  time_limit: 1.5\n  memory: 256\nchecker: tokens\noutput_file: sum.out\n",
    );
  });
});
