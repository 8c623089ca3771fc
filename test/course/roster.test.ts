import { join } from "node:path";
import { expect, test } from "vitest";
import { readRoster } from "../../src/course/roster.ts";
import { folderWith } from "../support/folders.ts";

const read = (contents: string | Uint8Array) => readRoster(join(folderWith({ "r.csv": contents }), "r.csv"));

const CLEAN = "Name,Student ID,GitHub\nZoë Ås,007,zoe-a\nBo Li,12,\n";

test.each([
  ["plainly", CLEAN],
  [
    "as UTF-16 with tabs",
    Buffer.from(`\uFEFF${CLEAN.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`, "utf16le"),
  ],
  ["as Latin-1 with semicolons", Buffer.from(CLEAN.replaceAll(",", ";"), "latin1")],
  [
    "under a title and over a total",
    `Class list with GitHub usernames,,\n,,\n${CLEAN}Total,2,\nPrinted 1 March,,\n`,
  ],
  [
    "with the header repeated",
    "Name,Student ID,GitHub\nZoë Ås,007,zoe-a\nName,Student ID,GitHub\nBo Li,12,N/A\n",
  ],
  ["with split names", 'Last name,First name,ID,Your GitHub username\nÅs,Zoë,="007",@zoe-a\nLi,Bo,12,-\n'],
  [
    "with profile addresses",
    "NAME,student_id,github_id,github_username\nZoë Ås,007,5,https://github.com/zoe-a/\nBo Li,12,,\n",
  ],
  ["by a script", "GitHub,Name,Student ID\nzoe-a,Zoë Ås\0,007\n,Bo Li,12.0\nTotal: 2 students,,\n"],
  ["with a student in two sections", `${CLEAN}Zoë Ås,007,Zoe-A\n`],
])("a roster saved %s gives the same students", (_, contents) => {
  expect(read(contents)).toMatchObject([
    { name: "Zoë Ås", studentId: "007", login: "zoe-a", canvasId: null },
    { name: "Bo Li", studentId: "12", login: null },
  ]);
});

test("Canvas's export keeps its three ids apart", () => {
  const header = "Student,ID,SIS User ID,SIS Login ID,Section,GitHub";
  expect(read(`${header}\n    Points Possible,,,,,\n"Ås, Zoë",41,s7,zas,A,zoe-a\n`)).toEqual([
    {
      login: "zoe-a",
      name: "Ås, Zoë",
      canvasId: "41",
      studentId: "s7",
      username: "zas",
      section: "A",
      email: null,
    },
  ]);
});

test.each([
  ["Name,Email\nZoë,z@example.invalid\n", "no column of GitHub logins. Its first row has: Name, Email"],
  ["Name,GitHub\nZoë,z@example.invalid\n", "r.csv:2: z@example.invalid is not a GitHub login"],
  ["Name,GitHub\nZoë,zoe\nBo,ZOE\n", "r.csv:3: ZOE is also the login on line 2"],
  ["Student ID,GitHub\n2.02601E+11,zoe\n", "rounded the student id"],
  ["Name,GitHub\n", "no students"],
  ["", "It is empty"],
])("%j is refused", (contents, message) => {
  expect(() => read(contents)).toThrow(message);
});
