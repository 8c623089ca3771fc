import { userInfo } from "node:os";
import { tryGit } from "../../git/git.ts";

/** What `{{name}}` and the others stand for in a template. */
export type Variables = Readonly<Record<string, string>>;

/** Braces round any other word stay: C++ and Kattis's constants use them too. */
export function fillTemplate(text: string, variables: Variables): string {
  return text.replace(/\{\{(\w+)\}\}/g, (whole, name: string) =>
    Object.hasOwn(variables, name) ? String(variables[name]) : whole,
  );
}

/** Each value is one line, so that it cannot break out of the comment that a template puts it in. */
export async function variablesOf(given: {
  name: string;
  title: string;
  author?: string;
}): Promise<Variables> {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const variables = {
    ...given,
    author: given.author ?? (await defaultAuthor()),
    date: local.toISOString().slice(0, "2000-01-01".length),
  };
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [name, value.replace(/\s+/g, " ").trim()]),
  );
}

async function defaultAuthor(): Promise<string> {
  const configured = await tryGit({ path: "." }, ["config", "user.name"]).catch(() => null);
  return configured?.stdout.toString().trim() || userInfo().username;
}
