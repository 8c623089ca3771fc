/**
 * Something that a person can mend: a file, a flag, a missing tool. The message says where, what was found and
 * what to do, and is shown without a stack trace. It never counts against a student.
 */
export class SetupError extends Error {
  override name = "SetupError";
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Whether a system call failed with one of these codes, such as `ENOENT`. */
export const hasCode = (error: unknown, ...codes: string[]): boolean =>
  error instanceof Error && "code" in error && codes.includes(String(error.code));
