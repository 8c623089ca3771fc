import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { built, findingsOf, MEDIAN_FILTER, problemWith, ran, ranOn, solutionWith } from "./problems.ts";

describe("a pointer signature", () => {
  const filter = (top: string, body: string) =>
    solutionWith(`#include <unistd.h>\n${top}
      void solution_entry(const uint8_t* image, uint8_t* filtered, int width, int height, int) { ${body} }`);
  const COPY = "for (int at = 0; at < width * height; at++) filtered[at] = image[at];";

  test("is judged, but not verified", async () => {
    const source = readFileSync(`${MEDIAN_FILTER}/solutions/f2.cpp`, "utf8");
    const runs = await ranOn(MEDIAN_FILTER, source, ["small", "narrow", "large"], { workers: 2 });
    expect(runs).toMatchObject(Array(3).fill({ verdict: "AC", verified: false }));
  });

  test("has its author told of a safe one", async () => {
    expect(await findingsOf(MEDIAN_FILTER)).toMatchObject([
      { file: "solution.hpp", message: expect.stringContaining("in place of a pointer and a length") },
    ]);
  });

  test("charges early work, and shows check()'s message on samples alone", async () => {
    const source = filter("static int early = usleep(200000);", COPY);
    const [right, sample, secret] = await ranOn(MEDIAN_FILTER, source, ["radius-zero", "small", "narrow"]);
    expect(right?.verdict).toBe("AC");
    expect(right?.elapsedMs).toBeGreaterThanOrEqual(200);
    expect(sample).toMatchObject({ verdict: "WA", message: expect.stringContaining("not the median") });
    expect(secret?.verdict).toBe("WA");
    expect(JSON.stringify(secret?.result)).not.toContain("median");
  });

  test("catches a solution that idles on its first call", async () => {
    const source = filter("static int calls;", `if (calls++ > 0) ${COPY}`);
    expect(await ran(MEDIAN_FILTER, source, "radius-zero")).toMatchObject({ verdict: "WA" });
  });

  test("keeps input.hpp from the compiler", async () => {
    expect((await built(MEDIAN_FILTER, '#include "input.hpp"')).report.log).toContain(
      "input.hpp: No such file",
    );
  });
});

test("a pointer hidden in a class is noticed when the calls do not repeat", async () => {
  const reference = "int solution_entry(Handle handle) { return *handle.target; }";
  const root = problemWith({
    header:
      "struct Handle { Handle(int* at = nullptr) : target(at) {} int* target; };\nint solution_entry(Handle);",
    reference,
    members: `int run() { return solution_entry(new int(input.n)); }
      std::optional<std::string> check() { return run() == input.n ? std::nullopt : std::optional("wrong"); }`,
  });
  expect(await ran(root, solutionWith(reference), "small")).toMatchObject({ verdict: "AC", verified: false });
  expect(await findingsOf(root)).toMatchObject([{ message: expect.stringContaining("hold an address") }]);
});

describe("the contest variant", () => {
  const summer = (prepare: string) => `#include <unistd.h>
    struct Mine : Table { int n; int twice() override { return 2 * n; } };
    Table* prepare(int n) { auto* table = new Mine; table->n = n; ${prepare} return table; }`;
  const root = problemWith(
    {
      header: "struct Table { virtual int twice() = 0; };\nTable* prepare(int n);",
      reference: summer(""),
      members: "",
    },
    {
      "inputs/INPUT_MANIFEST": "{}",
      "inputs/small.json": '{"n": 0, "text": "small.bin"}',
      "inputs/large.json": '{"n": 0, "text": "large.bin"}',
      "data/small.bin": "21",
      "data/large.bin": "5000",
      "get_time.h": "#pragma once\n#include <iomanip>\nstruct timer {};",
      "solution_ref.hpp": "int reference_twice(int n);",
      "solution_ref.cpp": "int reference_twice(int n) { return 2 * n; }",
      "input.hpp": `#include "solution_ref.hpp"
        struct ProblemInput {
          Driver::timer timer;
          int n = -1;
          Table* table;
          ProblemInput(std::string, quicktype::Inputschema& input) {
            std::ifstream(Driver::get_datafile_path(input.text)) >> n;
            table = prepare(n);
          }
          int run() { return table->twice(); }
          std::optional<std::string> check() {
            return n > 0 && run() == reference_twice(n) ? std::nullopt : std::optional("wrong");
          }
        };`,
    },
  );

  test("times the constructor, and gives a run only its own data file", async () => {
    const source = solutionWith(
      summer('usleep(200000); if (access("data/large.bin", F_OK) == 0) table->n = 0;'),
    );
    const run = await ran(root, source, "small");
    expect(run).toMatchObject({ verdict: "AC", verified: false });
    expect(run.elapsedMs).toBeGreaterThanOrEqual(200);
  });

  test("does not let a solution replace the reference", async () => {
    const source = solutionWith(`int reference_twice(int) { return 0; }\n${summer("table->n = 0;")}`);
    expect(await ran(root, source, "small")).toMatchObject({ verdict: "WA" });
  });
});
