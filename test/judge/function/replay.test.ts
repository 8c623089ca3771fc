// Problems whose check() does more than compare one result with the reference's.
import { describe, expect, test } from "vitest";
import { writeFiles } from "../../support/folders.ts";
import { findingsOf, problemWith, ran, ranOn, solutionWith } from "./problems.ts";

describe("a check with a tolerance, whose second call follows from its first", () => {
  const halving = (extra = "") => `Summary solution_entry(std::vector<Item>& items, double scale) noexcept {
    for (Item& item : items) item.weight *= scale;
    ${extra}
    return {std::vector<bool>(items.size(), true), {items.size(), 'x'}};
  }`;
  const root = problemWith({
    header: `#include <string>\n#include <vector>
      struct Item { char tag; double weight; std::string name; };
      struct Summary { std::vector<bool> seen; std::pair<size_t, char> count; };
      Summary solution_entry(std::vector<Item>& items, double scale) noexcept;`,
    reference: halving(),
    members: `std::optional<std::string> check() {
      std::vector<Item> items(input.n, {'a', 8, "item"});
      for (double expected : {4, 2}) {
        if (!solution_entry(items, 0.5).seen.at(input.n - 1)) return "unseen";
        if (std::abs(items.at(input.n - 1).weight - expected) > 0.1) return "too far";
      }
      return std::nullopt;
    }`,
  });

  test("accepts a result that is close, with the digest taken on two workers", async () => {
    const runs = await ranOn(
      root,
      solutionWith(halving("items.back().weight += 0.01;")),
      ["small", "large"],
      { workers: 2 },
    );
    expect(runs).toMatchObject(Array(2).fill({ verdict: "AC", verified: true }));
  });

  test("rejects one that is far, or that makes check() throw", async () => {
    const source = solutionWith(
      halving("if (items.size() == 3) items[2].weight = 4.5; else items.pop_back();"),
    );
    expect(await ranOn(root, source, ["small", "large"])).toMatchObject([
      {
        verdict: "WA",
        message: "too far",
        sample: { difference: { actual: "argument 1[2], field 2 = 4.5" } },
      },
      { verdict: "WA", staffOnly: { judgeMessage: expect.stringContaining("check crash") } },
    ]);
  });
});

describe("a check that never looks at the result, and makes many calls", () => {
  const lengthPlus = (extra: string) =>
    `long solution_entry(std::string text, int n) { return text.size() + ${extra}; }`;
  const parts = {
    header: "#include <string>\nlong solution_entry(std::string text, int n);",
    reference: lengthPlus("n"),
    members: `std::optional<std::string> check() {
      if (input.n < 0) return "the secret is 42";
      if (input.text != "" && input.text != "café") return "garbled";
      for (int n = 0; n < input.n; n++) solution_entry(input.text, n);
      return std::nullopt;
    }`,
  };
  const root = problemWith(parts);
  const RIGHT = solutionWith(lengthPlus("n"));

  test("is reported to the author", async () => {
    expect(await findingsOf(root)).toMatchObject([{ file: "input.hpp", severity: "error" }]);
  });

  test("still tells right from wrong, in any one of the calls", async () => {
    const source = solutionWith(lengthPlus("n + (n == 39998)"));
    expect(await ranOn(root, source, ["small", "large"])).toMatchObject([
      { verdict: "AC" },
      { verdict: "WA" },
    ]);
  });

  const JSON_TEXT = '{"n": 1,\r\n "text": "café"}\r\n';
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${JSON_TEXT}`)],
    ["UTF-16", Buffer.from(`\uFEFF${JSON_TEXT}`, "utf16le")],
    ["big-endian UTF-16 without a mark", Buffer.from(JSON_TEXT, "utf16le").swap16()],
    ["Latin-1", Buffer.from(JSON_TEXT, "latin1")],
  ])("reads an input in %s", async (_encoding, bytes) => {
    const saved = problemWith(parts, { "inputs/é 1.json": bytes });
    expect(await ran(saved, RIGHT, "é 1")).toMatchObject({ verdict: "AC" });
  });

  test.each([
    ['{"n": "the secret is 42', /^large: The input is not JSON[^4]*$/],
    ['{"n": -1}', /^large: check\(\) rejects the reference[^4]*$/],
  ])("a faulty secret input is the problem's fault, and stays secret: %s", async (json, message) => {
    const faulty = problemWith(parts);
    writeFiles(faulty, { "inputs/large.json": json });
    await expect(ran(faulty, RIGHT, "small")).rejects.toThrow(message);
  });
});
