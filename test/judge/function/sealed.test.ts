import { describe, expect, test } from "vitest";
import { built, findingsOf, ran, ranOn, solutionWith, studentSource, TRIANGLES } from "./problems.ts";

const entry = (body: string) =>
  solutionWith(`std::vector<int64_t> solution_entry(const Graph& graph) { ${body} }`);

describe("verdicts", () => {
  test.each([1, 2])("a parallel solution is accepted on %i workers", async (workers) => {
    const runs = await ranOn(TRIANGLES, studentSource("ada"), ["example", "one-vertex", "large"], {
      workers,
    });
    expect(runs).toMatchObject(Array(3).fill({ verdict: "AC", verified: true }));
  });

  test("two workers really run at once: each iteration waits for the other", async () => {
    const source = `#include <cilk/cilk.h>\n${entry(`int arrived = 0;
      cilk_for (int side = 0; side < 2; side++) {
        for (__atomic_add_fetch(&arrived, 1, __ATOMIC_SEQ_CST); __atomic_load_n(&arrived, __ATOMIC_SEQ_CST) < 2;) {}
      }
      return {0};`)}`;
    expect(await ran(TRIANGLES, source, "one-vertex", { workers: 2 })).toMatchObject({ verdict: "AC" });
  });

  test("a failing sample shows the call and the first difference, and a secret case nothing", async () => {
    const [sample, secret] = await ranOn(TRIANGLES, studentSource("cleo"), ["example", "dense"]);
    expect(sample).toMatchObject({
      verdict: "WA",
      message: "The count for vertex 0 should be 1, not 2.",
      sample: {
        input: expect.stringContaining("solution_entry(([0, 2, 5, 8, 10, 10], [1, 2, 0,"),
        difference: { expected: "result[0] = 1", actual: "result[0] = 2" },
      },
    });
    expect(Object.keys(secret?.result ?? {})).toEqual([
      "name",
      "verdict",
      "timeMs",
      "memoryMiB",
      "explanation",
    ]);
    expect(secret?.staffOnly.judgeMessage).toContain("The count for vertex 0");
  });

  test("a crash, an exit, an endless loop and a flood each get their verdict", async () => {
    const source = `#include <cstdio>\n#include <cstdlib>\n${entry(`
      if (graph.vertex_count() == 5) { puts("about to crash"); abort(); }
      if (graph.vertex_count() == 300) exit(0);
      if (graph.vertex_count() == 70) for (static char zeros[1 << 16];;) fwrite(zeros, 1, sizeof zeros, stdout);
      for (volatile int spin = 0;;) spin = spin + 1;`)}`;
    expect(await ranOn(TRIANGLES, source, ["example", "small", "dense"])).toMatchObject([
      { verdict: "RTE", sample: { stderr: "about to crash\n" } },
      { verdict: "WA", explanation: expect.stringContaining("should have returned") },
      { verdict: "OLE" },
    ]);
    expect(await ran(TRIANGLES, source, "one-vertex", { timeLimitMs: 200 })).toMatchObject({
      verdict: "TLE",
      explanation: expect.stringContaining("0.2 s"),
    });
  });

  test("a sound problem has no findings", async () => {
    expect(await findingsOf(TRIANGLES)).toEqual([]);
  });
});

describe("building", () => {
  test("a compile error names the student's line", async () => {
    const { report, solution } = await built(TRIANGLES, entry("\nreturn nonsense;"));
    expect(solution).toBeNull();
    expect(report.diagnostics).toMatchObject([{ file: "mine.cpp", line: 3, severity: "error" }]);
  });

  test("another signature is explained", async () => {
    const { report } = await built(TRIANGLES, "int solution_entry(int n) { return n; }");
    expect(report.log).toContain("does not define solution_entry as solution.hpp declares it");
  });

  test("a solution in another language is refused", async () => {
    expect((await built(TRIANGLES, { "mine.py": "print(1)" })).report.log).toContain("no file is C++");
  });

  const IN_PARTS = {
    "solution.hpp": "#error The problem's own header is the one that counts.",
    "my parts/zero.cpp": "int zero() { return 0; }\nint main() { return 1; }",
    "angled.cpp": "#include <solution.hpp>",
    "entry.CPP": entry("int zero(); try { throw zero(); } catch (int thrown) { return {thrown}; }"),
  };
  test.each(["plain", "work-span"] as const)(
    "several files, a main and exceptions work in a %s build",
    async (flavour) => {
      expect(await ran(TRIANGLES, IN_PARTS, "one-vertex", { flavour })).toMatchObject({ verdict: "AC" });
    },
  );
});

describe("flavours", () => {
  test("a race is reported although the answer is right", async () => {
    const run = await ran(TRIANGLES, studentSource("dev"), "small", { flavour: "races", memoryMiB: 4096 });
    expect(run.verdict).toBe("AC");
    expect(run.staffOnly.stderr).toMatch(/data race[\s\S]*mine\.cpp:\d+/);
  });

  test.each([
    ["work-span", "tag,work"],
    ["region-timing", "tag,time"],
  ] as const)("a %s build gives its table", async (flavour, header) => {
    const run = await ran(TRIANGLES, studentSource("ada"), "small", { flavour });
    expect(run).toMatchObject({ verdict: "AC", staffOnly: { toolOutput: expect.stringContaining(header) } });
  });

  test("a debug build names the faulting line", async () => {
    const source = entry("\nreturn {*graph.end(4)};");
    const run = await ran(TRIANGLES, source, "example", { flavour: "debug", memoryMiB: 4096 });
    expect(run.verdict).toBe("RTE");
    expect(run.staffOnly.stderr).toMatch(/heap-buffer-overflow[\s\S]*mine\.cpp:3/);
  });
});
