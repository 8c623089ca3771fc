import { stripVTControlCharacters } from "node:util";
import { type CsvRow, readCsv } from "../input/csv.ts";
import { SetupError } from "../input/setup-error.ts";
import { LOGIN_PATTERN, plainLogin } from "./people.ts";

/** `login` is the GitHub one, and `username` the school's. */
export type RosterRow = Record<
  "login" | "name" | "studentId" | "email" | "username" | "section" | "canvasId",
  string | null
>;

/** Headings, without case, accents, spaces or punctuation. Earlier patterns win. */
const HEADINGS = {
  login: [
    /^(?!.*(id|email)$).*git(hub)?(user|login|handle|account|name|profile|url|$)/,
    /^ghuser|^ghlogin/,
    /github(?!.*email)/,
    /^(login|handle)$/,
    /^user(name)?$/,
  ],
  name: [/^(full|student|display|legal)?name$/, /^student$/, /^preferredname$/],
  firstName: [/^(student|preferred)?(first|given|fore)names?$/, /^first$/],
  lastName: [/^(student)?(last|family|sur)name$/, /^last$/],
  studentId: [
    /^sisuserid$/,
    /^(student|university|campus|matriculation|sis)(id|no|number|idnumber)$/,
    /^(idnumber|sid|uid|emplid|identifier|id)$/,
  ],
  email: [/^(student|school|university)?e?mail(address)?$/],
  username: [/^sisloginid$/, /^(netid|username|loginid)$/],
  section: [/^(section|group)s?$/],
  canvasId: [/^canvas(user)?id$/, /^id$/],
};
type Field = keyof typeof HEADINGS;

const MAX_TITLE_ROWS = 20;
const SUMMARY_ROW = /^(totals?|points possible)(:|\s|$)/i;

/** Takes a registrar's export, or Canvas's or Moodle's, to which a column of GitHub logins has been added. */
export function readRoster(path: string): RosterRow[] {
  const rows = readCsv(path);
  const header = headerAmong(rows.slice(0, MAX_TITLE_ROWS));
  if (header === undefined) {
    const found = rows[0] ? `Its first row has: ${rows[0].cells.join(", ").slice(0, 200)}.` : "It is empty.";
    throw new SetupError(`${path} has no column of GitHub logins. ${found} Add one headed "GitHub".`);
  }
  const headings = header.row.cells.map(plainHeading).join();
  const students = rows
    .filter(({ line, cells }) => line > header.row.line && cells.map(plainHeading).join() !== headings)
    .filter(({ cells }) => !SUMMARY_ROW.test(cells.find((cell) => cell !== "") ?? ""))
    .map((row) => ({ line: row.line, student: studentIn(path, row, header.columns) }))
    .filter(({ student }) => isStudent(student, header.columns));
  if (students.length === 0) throw new SetupError(`${path} has headings, but no students. Export it again.`);
  return withoutRepeats(path, students);
}

/** A title may mention GitHub too, so the header is the row with the most headings that we know. */
function headerAmong(rows: readonly CsvRow[]): { row: CsvRow; columns: Map<string, number> } | undefined {
  return rows
    .map((row) => ({ row, columns: columnsIn(row) }))
    .filter(({ columns }) => columns.has("login"))
    .sort((a, b) => b.columns.size - a.columns.size)[0];
}

function columnsIn({ cells }: CsvRow): Map<string, number> {
  // An address such as github.com/ada is a value, not a heading.
  const headings = cells.map((cell) => (/github\.com/i.test(cell) ? "" : plainHeading(cell)));
  const columns = new Map<string, number>();
  for (const [field, patterns] of Object.entries(HEADINGS)) {
    const isFree = (index: number) => ![...columns.values()].includes(index);
    const column = patterns
      .map((pattern) => headings.findIndex((heading, index) => isFree(index) && pattern.test(heading)))
      .find((index) => index >= 0);
    if (column !== undefined) columns.set(field, column);
  }
  // A bare "ID" is Canvas's own number only in Canvas's export, where a wrong one would grade another student.
  if (!headings.includes("sisuserid") && headings[columns.get("canvasId") ?? -1] === "id")
    columns.delete("canvasId");
  return columns;
}

function studentIn(path: string, { line, cells }: CsvRow, columns: ReadonlyMap<string, number>): RosterRow {
  const cellOf = (field: Field) => plainCell(cells[columns.get(field) ?? -1] ?? "") || null;
  const typed = cellOf("login") ?? "";
  const login = typed.replace(/^(https?:\/\/)?(www\.)?github\.com\/([^/?#]+).*$/i, "$3").replace(/^@/, "");
  const isBlank = /^(|-+|[–—?]|#?n\/a|null|none|tbd)$/i.test(login);
  if (!isBlank && !LOGIN_PATTERN.test(login)) {
    throw new SetupError(
      `${path}:${line}: ${typed.slice(0, 100)} is not a GitHub login. Mend it, or empty the cell.`,
    );
  }
  const studentId = cellOf("studentId");
  if (/^\d[.,]\d+E\+\d+$/i.test(studentId ?? "")) {
    throw new SetupError(
      `${path}:${line}: a spreadsheet has rounded the student id to ${studentId}. Export it again, with that column as text.`,
    );
  }
  return {
    login: isBlank ? null : login,
    name: cellOf("name") ?? ([cellOf("firstName"), cellOf("lastName")].filter(Boolean).join(" ") || null),
    studentId,
    email: cellOf("email"),
    username: cellOf("username"),
    section: cellOf("section"),
    canvasId: cellOf("canvasId"),
  };
}

/** Exports also hold remarks, which fill hardly any of our columns. */
function isStudent({ login, name, ...rest }: RosterRow, columns: ReadonlyMap<string, number>): boolean {
  if (login !== null) return true;
  const known = [name, rest.studentId, rest.email, rest.username].filter(Boolean).length;
  return known >= (columns.has("studentId") || columns.has("email") ? 2 : 1);
}

/** A student in two sections is listed twice, but two students cannot share a login. */
function withoutRepeats(path: string, rows: readonly { line: number; student: RosterRow }[]): RosterRow[] {
  const firsts = new Map<string, (typeof rows)[number]>();
  return rows.flatMap(({ line, student }) => {
    if (student.login === null) return [student];
    const first = firsts.get(plainLogin(student.login));
    if (first === undefined) {
      firsts.set(plainLogin(student.login), { line, student });
      return [student];
    }
    if (first.student.name === student.name && first.student.studentId === student.studentId) return [];
    throw new SetupError(
      `${path}:${line}: ${student.login} is also the login on line ${first.line}. Mend one of them.`,
    );
  });
}

/** Exports guard leading zeros as ="007" or '007, write 12 as 12.0, and pad with blanks or NULs. */
const plainCell = (cell: string): string =>
  stripVTControlCharacters(cell)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .replace(/^="(.*)"$|^'(?=[\d@=+-])/, "$1")
    .replace(/^(\d+)[.,]0$/, "$1");

const plainHeading = (cell: string): string =>
  cell
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^a-z\d]/g, "")
    .slice(0, 100);
