import type { Course } from "./course.ts";

/** Whoever opened the pull request. The id is null only for `forkjudge grade` without `--author-id`. */
export type Author = { id: number | null; login: string };

/** Also fits managed accounts (`ada_acme`), bots and old logins that end in a hyphen. */
export const LOGIN_PATTERN = /^[a-z\d][\w-]{0,63}(\[bot\])?$/i;

/** GitHub ignores letter case in logins, and people write them with an @. */
export const plainLogin = (login: string): string => login.trim().replace(/^@/, "").toLowerCase();

/** What an account's records are filed under. The id outlives a change of login. */
export const accountKeyOf = ({ id, login }: Author): string =>
  id === null ? `login-${plainLogin(login)}` : `id-${id}`;

// Below, `logins` are all that one account has had, so course.yaml may name it by any of them.

export const isStaff = (course: Course, logins: readonly string[]): boolean => listsAny(course.staff, logins);

export const teamOf = (course: Course, logins: readonly string[]): Course["teams"][number] | null =>
  course.teams.find(({ members }) => listsAny(members, logins)) ?? null;

export function maySubmit(course: Course, logins: readonly string[]): boolean {
  if (course.students === null || listsAny(course.students, logins)) return true;
  return isStaff(course, logins) || teamOf(course, logins) !== null;
}

const listsAny = (list: readonly string[], logins: readonly string[]): boolean =>
  logins.some((login) => list.includes(plainLogin(login)));
