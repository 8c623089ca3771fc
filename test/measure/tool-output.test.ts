import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseCilksan } from "../../src/measure/cilksan.ts";
import { parseCilkscale } from "../../src/measure/cilkscale.ts";
import { MAX_LOGGED_RACES } from "../../src/measure/race-log.ts";
import { parseThreadSanitizer } from "../../src/measure/thread-sanitizer.ts";

const SEEDED = { seed: 1, numRuns: 200 };

const frame = fc.record({
  function: fc.constantFrom(
    "f",
    "operator/",
    "operator new[](unsigned long)",
    "std::pair<int, char const*> a::b<1>(int) const",
  ),
  file: fc.constantFrom("/t/a.c", "/home/zoë/my project/a b.cpp", "a.c", "/c:/x (copy)/a.hpp"),
  line: fc.integer({ min: 1, max: 99_999 }),
});
const frames = fc.array(frame, { minLength: 1, maxLength: 3 });
const spelt = (at: { function: string; file: string; line: number }) =>
  `${at.function} ${at.file}:${at.line}`;

describe("Cilksan", () => {
  const access = fc.record({ kind: fc.constantFrom("Read", "Write", "Free", "Realloc"), frames });

  test("reads back any report, with or without colours and CRLF", () => {
    const races = fc.array(fc.tuple(access, access), { maxLength: 3 });
    const property = fc.property(
      races,
      frame,
      fc.boolean(),
      fc.constantFrom("\n", "\r\n"),
      (pairs, shared, color, end) => {
        const paint = (text: string) => (color ? `\u001b[1m\u001b[31m${text}\u001b[0m` : text);
        const blocks = pairs.flatMap((pair) => [
          `output without a line end${paint("Race detected on location 7f00")}`,
          ...pair.flatMap(({ kind, frames }, side) =>
            frames.map(
              (at, depth) =>
                `${"|".repeat(side)}${depth ? "+  Spawn" : `*  ${paint(kind)}`} 4a0 ${paint(spelt(at))}:7`,
            ),
          ),
          "||       `-to variable b (declared at /t/a.c:50)",
          "\\| Common calling context",
          ` +  Parfor 4b0 ${spelt(shared)}:1`,
          "   Allocation context",
          "    Heap object b (declared at /t/a.c:50)",
          "      Call 4c0 to malloc in main /t/a.c:61:16",
          "",
        ]);
        const log = parseCilksan(
          [...blocks, paint(`Cilksan detected ${pairs.length} distinct races.`)].join(end),
        );
        expect(log.summaries).toEqual([pairs.length]);
        expect(log.races).toEqual(
          pairs.map((pair) => pair.map(({ kind, frames }) => ({ kind, frames: [...frames, shared] }))),
        );
      },
    );
    fc.assert(property, SEEDED);
  });

  test.each([
    ["4a <no information on source location>", { function: null, file: null, line: null }],
    ["<no information on source location>", { function: null, file: null, line: null }],
    ["4a <no function name> /t/a.c:3", { function: null, file: "/t/a.c", line: 3 }],
    ["4a f<int> <no filename>", { function: "f<int>", file: null, line: null }],
    ["4a add /t/a.c", { function: "add", file: "/t/a.c", line: null }],
  ])("reads %s", (text, wanted) => {
    expect(parseCilksan(`*  Read ${text}\n|* Write 4b g b.c:1`).races[0]?.[0].frames).toEqual([wanted]);
  });

  test("keeps a bounded number of reports", () => {
    expect(
      parseCilksan("* Read 1 f a.c:1\n|* Write 1 f a.c:1\n".repeat(MAX_LOGGED_RACES + 5)).races,
    ).toHaveLength(MAX_LOGGED_RACES);
  });
});

describe("ThreadSanitizer", () => {
  const report = (kind: string, first: string[], second: string[], thread = "main thread") =>
    [
      `WARNING: ThreadSanitizer: ${kind} (pid=2)`,
      "  Atomic read of size 4 at 0x7b by thread T2 (mutexes: write M9):",
      ...first.map((text, depth) => `    #${depth} ${text} (program+0x12a4) (BuildId: 5f3c)`),
      "",
      `  Previous write of size 8 at 0x7b by ${thread}:`,
      ...second.map((text, depth) => `    #${depth} ${text} (libtsan.so.2+0x3d)`),
      "",
      "  Thread T2 (tid=4, running) created by main thread at:",
      "    #0 pthread_create tsan_interceptors_posix.cpp:1001 (libtsan.so.2+0x5e)\n",
    ].join("\n");

  test("reads back any report", () => {
    const property = fc.property(frames, frames, (first, second) => {
      expect(parseThreadSanitizer(report("data race", first.map(spelt), second.map(spelt))).races).toEqual([
        [
          { kind: "Read", frames: first },
          { kind: "Write", frames: second },
        ],
      ]);
    });
    fc.assert(property, SEEDED);
  });

  test("a use after free is a race only between two threads, and other warnings never are", () => {
    const kindsIn = (kind: string, thread?: string) =>
      parseThreadSanitizer(report(kind, ["f a.c:1"], ["free <null>"], thread)).races.map(
        (pair) => pair[1].kind,
      );
    expect(kindsIn("heap-use-after-free")).toEqual(["Free"]);
    expect(kindsIn("heap-use-after-free", "thread T2")).toEqual([]);
    expect(kindsIn("destroy of a locked mutex")).toEqual([]);
  });
});

describe("Cilkscale", () => {
  const TITLES = ["tag", "work (U)", "span (U)", "parallelism", "burdened_span (U)", "burdened_parallelism"];
  const header = (unit: string, separator = ",") => TITLES.join(separator).replaceAll("(U)", `(${unit})`);

  test("reads back any rows, whatever their tags hold", () => {
    const tag = fc.stringMatching(/^([a-z,;1][a-z ,;1é]{0,8}[a-z,1])?$/);
    const row = fc.record({ tag, work: fc.double({ min: 1e-12, max: 1e25, noNaN: true }) });
    const property = fc.property(fc.array(row), (rows) => {
      const lines = rows.flatMap(({ tag, work }) => [`${tag},${work},1,2,3,4`, "the program says 1, 2"]);
      const [table] = parseCilkscale([`output${header("Minstructions")}`, ...lines].join("\n"));
      expect(table).toMatchObject({ unit: "Minstructions", rows });
    });
    fc.assert(property, SEEDED);
  });

  test("reads exponents, nan and inf", () => {
    expect(parseCilkscale(`${header("seconds")}\n,1.2e-05,0,inf,0,-nan`)[0]?.rows).toEqual([
      {
        tag: "",
        work: 0.000012,
        span: 0,
        parallelism: Infinity,
        burdenedSpan: 0,
        burdenedParallelism: Number.NaN,
      },
    ]);
  });

  test.each([
    [`${header("seconds")},2c time (seconds)\r\n,1.5,1,2,3,4,0.25\r\n`],
    [`${header("seconds", ";")};2c time (seconds)\n;1,5;1;2;3;4;0,25`],
    [`${header("seconds", "\t")}\t2c time (seconds)\n\t1.5\t1\t2\t3\t4\t2.5E-01`],
    [`"${header("seconds", '","')}","2c time (seconds)"\n"","1.5","1","2","3","4","0.25"`],
    [`${header("seconds", ", ").toUpperCase()}, 2c time (seconds)\n, 1.5, 1, 2, 3, 4, 0.25`],
  ])("reads the merged table as saved: %j", (text) => {
    expect(parseCilkscale(text)).toMatchObject([
      {
        unit: "seconds",
        rows: [{ tag: "", work: 1.5, burdenedParallelism: 4, times: [{ workers: 2, time: 0.25 }] }],
      },
    ]);
  });
});

test("no text makes a parser throw", () => {
  const piece = fc.constantFrom(
    "* Read ",
    "|* Free ",
    "+ Call",
    "#0 ",
    "tag,time (s)",
    ",",
    ":1",
    "\n",
    "<no ",
    "+0x",
    " (",
    "\u001b[",
  );
  const text = fc.array(fc.oneof(piece, fc.string({ unit: "binary", maxLength: 4 })), { maxLength: 60 });
  const property = fc.property(text, (pieces) => {
    for (const parse of [parseCilksan, parseThreadSanitizer, parseCilkscale])
      expect(() => parse(pieces.join(""))).not.toThrow();
  });
  fc.assert(property, SEEDED);
});

test("a spreadsheet's quoted decimal commas, thousands and error for -nan are read", () => {
  const text =
    'tag,work (seconds),span (seconds),parallelism\n"a, b","1,5",0,#NAME?\n,"1,234.5","2,5E-01","4.938,0"\n';
  expect(parseCilkscale(text)[0]?.rows).toEqual([
    { tag: "a, b", work: 1.5, span: 0, parallelism: Number.NaN },
    { tag: "", work: 1234.5, span: 0.25, parallelism: 4938 },
  ]);
});
