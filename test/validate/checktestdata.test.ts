import fc from "fast-check";
import { expect, test } from "vitest";
import { SetupError } from "../../src/input/setup-error.ts";
import { compileRegex } from "../../src/validate/checktestdata/regex.ts";
import { checkData, parseScript } from "../../src/validate/checktestdata/script.ts";
import { forkjudge } from "../support/cli.ts";
import { folderWith } from "../support/folders.ts";

const check = (script, data = "", options = {}) =>
  checkData(parseScript(Buffer.from(script), "a.ctd"), Buffer.from(data), options);

test.each([
  [
    "INT(1,3,n) NEWLINE REP(n,SPACE) INT(-5,5) END NEWLINE",
    "2\n-5 0\n",
    ["2\n1\n", "2\n1 6\n", "1\n-0\n", "01\n1\n"],
  ],
  ["INT(0,2^64-1)", "18446744073709551615", ["18446744073709551616"]],
  ["INT(0,2^53)", "9007199254740992", ["9007199254740993"]],
  ["FLOAT(0,0.1+0.2)", "0.3", ["0.30000000000000000000000001", ".3", "0.", "00.1", "1e-01"]],
  ["FLOAT(-1,1e100000,x,FIXED)", "0", ["1e0"]],
  ["FLOATP(0,99,1,2,x,SCIENTIFIC)", "1.25e1", ["1.25", "12.5e0", "0.5e0", "1.125e0"]],
  ['STRING("a\\"\\101\\n") # a comment', 'a"A\n', ["a"]],
  ['REGEX("a|ab",s) ASSERT(STRLEN(s)==2)', "ab", ["a"]],
  ['REGEX("[[:upper:]][a-z]{1,100000}")', "Abc", ["A", "abc"]],
  ["WHILEI(i,!ISEOF) INT(0,9,a[i]) NEWLINE END ASSERT(UNIQUE(a) && i==2)", "1\n2\n", ["1\n1\n", "1\n"]],
  [
    "REPI(i,2) INT(0,9,x[i]) SPACE FLOAT(0,9,y[i]) NEWLINE END ASSERT(UNIQUE(x,y))",
    "1 2\n1 3\n",
    ["1 2\n1 2.0\n"],
  ],
  ["SET(a[1,2]=4) ASSERT(INARRAY(4,a)) INT(0,9,a[1,2]) ASSERT(!INARRAY(4,a))", "5", ["4"]],
  ['IF(MATCH("-x")) STRING("x") ELSE INT(0,9) END', "x", ["y", "-1", ""]],
])("%s", (script, valid, invalid) => {
  expect(check(script, valid)).toBeNull();
  for (const data of invalid) expect(check(script, data), data).not.toBeNull();
});

test.each([
  "-2^2 == -4",
  "2^3^2 == 64",
  "-7/2 == -3 && -7%2 == -1 && 7/2.0 == 3.5",
  "(1+2)*3 == 9 && ((1 < 2))",
  "1.0/3*3 == 1 && 1/-2.0 < 0",
  '"a" < "b"',
  "!1==1 && 1==2",
  "!(1==1 || 1==1 && 1==2)",
])("%s holds", (condition) => {
  expect(check(`ASSERT(${condition})`)).toBeNull();
});

test("a fault names its place in the data and in the script", () => {
  expect(check("INT(0,9) NEWLINE\nINT(0,9) SPACE INT(0,9)", "1\n2 10")).toEqual({
    line: 2,
    column: 3,
    message: "10 is outside the range 0 to 9 (INT at a.ctd:2:16)",
  });
  expect(check("INT(0,9) NEWLINE", "1\r\n")?.message).toContain("Windows line end");
});

test.each([
  ["SPACE\n  NEWLIN", "a.ctd:2:3: NEWLIN is not a command that can stand here. Did you mean NEWLINE?"],
  ["REP(2) SPACE", "a.ctd:1:1: this block never ends"],
  ["END", "belongs to no"],
  ["INT(0,1e9)", "10^9"],
  ["ASSERT(x==1)", "x has no value"],
  ["SET(x=0) SET(y=1/x)", "a.ctd:1:10: this divides by zero"],
  ["SET(x=9^99999999999)", "limited to"],
  ["SET(x=1e99999999)", "limited to"],
  ['REGEX("(a{9999}){9999}")', "states"],
  [`SET(x=${"(".repeat(9999)}`, "levels deep"],
  [`SET(x=${"y+".repeat(9999)}1)`, "levels deep"],
  ["WHILE(1==1) END", "still running"],
])("bad script %# is refused", (script, message) => {
  expect(() => check(script, "", { timeLimitMs: 1500 })).toThrow(message);
});

test("a script saved on Windows reads as the clean one", () => {
  const script = '\uFEFFSTRING("é") # note\r\nNEWLINE\r\n';
  for (const encoding of ["utf8", "utf16le"]) expect(check(Buffer.from(script, encoding), "é\n")).toBeNull();
});

test("integer arithmetic agrees with BigInt on both sides of what a double holds", () => {
  const integer = fc.oneof(fc.bigInt(-99n, 99n), fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt());
  const property = fc.property(integer, integer.filter(Boolean), (a, b) => {
    const equations = [
      `+${b}==${a + b}`,
      `-${b}==${a - b}`,
      `*${b}==${a * b}`,
      `/${b}==${a / b}`,
      `%${b}==${a % b}`,
    ];
    expect(check(`INT(${a},${a},a) ASSERT(a${equations.join(" && a")})`, String(a))).toBeNull();
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("a regular expression matches the longest prefix that it can", () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("a", "b", ".", "[^a]"),
      fc
        .tuple(tie("pattern"), fc.constantFrom("", "|"), tie("pattern"))
        .map((parts) => `(${parts.join("")})`),
      fc
        .tuple(tie("pattern"), fc.constantFrom("*", "+", "?", "{2}", "{1,3}", "{2,}"))
        .map(([a, b]) => `(${a}${b})`),
    ),
  }));
  const property = fc.property(pattern, fc.stringMatching(/^[ab]{0,6}$/), (source, text) => {
    const whole = new RegExp(`^${source}$`);
    const lengths = [...Array(text.length + 1).keys()].filter((length) => whole.test(text.slice(0, length)));
    expect(compileRegex(source)(Buffer.from(text), 0)).toBe(lengths.at(-1) ?? null);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("a damaged script gives an outcome or a plain message, never a crash", () => {
  const parts =
    'INT ( 0 , 9 , n ) REPI ( i , n , SPACE ) FLOAT ( - 1 , 2 ^ n , a [ i ] ) REGEX ( "x*" ) END'.split(" ");
  const junk = fc.oneof(
    fc.constantFrom(...parts, "", "ISEOF", "1.5", "<"),
    fc.string({ maxLength: 4 }).map(JSON.stringify),
  );
  const edits = fc.array(fc.tuple(fc.nat(parts.length - 1), junk), { maxLength: 2 });
  const property = fc.property(edits, (changes) => {
    try {
      check(changes.reduce((script, [at, text]) => script.with(at, text), parts).join(" "), "2");
    } catch (error) {
      expect(error).toBeInstanceOf(SetupError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("the command exits 0, 1 or 2, and -w forgives blanks", async () => {
  const cwd = folderWith({
    "a.ctd": "INT(0,9) SPACE INT(0,9) NEWLINE",
    "bad.ctd": "INT(",
    "a.in": " 1 \t2 \n",
  });
  expect(await forkjudge(["ctd", "a.ctd"], { cwd, input: "1 2\n" })).toMatchObject({ exitCode: 0 });
  expect(await forkjudge(["ctd", "-w", "a.ctd", "a.in"], { cwd })).toMatchObject({ exitCode: 0 });
  expect(await forkjudge(["ctd", "a.ctd", "a.in"], { cwd })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/^a\.in:1:1: /),
  });
  expect(await forkjudge(["ctd", "bad.ctd", "a.in"], { cwd })).toMatchObject({ exitCode: 2 });
});
