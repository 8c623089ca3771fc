// Where each page lies, from the site's root. Links are relative, so the site works from any folder.
import { createHash } from "node:crypto";

export const problemPath = (name: string): string => `problems/${slugOf(name)}.html`;

export const problemFilePath = (name: string, file: string, extension: string): string =>
  `problems/${slugOf(name)}/${slugOf(file)}${extension}`;

export const studentPath = (key: string): string => `students/${slugOf(key)}.html`;

export const entryPath = (key: string, problem: string): string => `${studentPath(key)}#${slugOf(problem)}`;

/** Safe in a file name and a URL, and different for different names, even where letter case is ignored. */
export function slugOf(name: string): string {
  if (/^[a-z\d][a-z\d_-]{0,63}$/.test(name)) return name;
  const readable = name
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-")
    .slice(0, 40);
  return `${readable}~${createHash("sha256").update(name).digest("hex").slice(0, 10)}`;
}
