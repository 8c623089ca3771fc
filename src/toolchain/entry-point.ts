import { basename, extname } from "node:path";
import type { SourceFile } from "../problem/problem.ts";
import type { Language } from "./languages.ts";
import { textOf } from "./sources.ts";

/** Why sources cannot be built, in words for whoever wrote them. */
export type Refusal = { refusal: string };

/** Goes by extensions. Their case counts only where it must, as between `.c` and `.C`. */
export function languageOf(
  sources: readonly SourceFile[],
  languages: readonly Language[],
): Language | Refusal {
  const found = new Set(sources.flatMap(({ path }) => languageOfFile(path, languages) ?? []));
  const [only, another] = found;
  if (only && !another) return isPython2(only, sources) ? python2Among(languages) : only;
  if (only) {
    const names = [...found].map(({ name }) => name).join(" and ");
    return { refusal: `The files are in several languages: ${names}. Keep those of one language.` };
  }
  const known = languages.map(({ name, extensions }) => `${name} (${extensions[0]})`).join(", ");
  return { refusal: `No file is in a language that is judged here. Use one of: ${known}.` };
}

/** The legacy format tells the two Pythons apart by the first line. */
const isPython2 = ({ code }: Language, sources: readonly SourceFile[]) =>
  code === "python3" &&
  sources.some(({ bytes }) => /^#!.*\b(python|pypy)2/.test(new TextDecoder().decode(bytes.subarray(0, 200))));

const python2Among = (languages: readonly Language[]): Language | Refusal =>
  languages.find(({ code }) => code === "python2") ?? {
    refusal: "The first line asks for Python 2, which is not judged here. Use Python 3.",
  };

function languageOfFile(path: string, languages: readonly Language[]): Language | undefined {
  const claiming = (extension: string) => languages.find(({ extensions }) => extensions.includes(extension));
  return claiming(extname(path)) ?? claiming(extname(path).toLowerCase());
}

/** The files that the language's compiler is given. */
export function filesIn(language: Language, sources: readonly SourceFile[]): SourceFile[] {
  const isOurs = (extension: string) =>
    language.extensions.includes(extension) ||
    (extension !== ".C" && language.extensions.includes(extension.toLowerCase()));
  return sources.filter(({ path }) => isOurs(extname(path)));
}

/** A file, or in Java a class. `all` has the problem's included files too, among which may be a driver. */
export function entryPointOf(
  language: Language,
  own: readonly SourceFile[],
  all: readonly SourceFile[],
): string | Refusal {
  const files = filesIn(language, all);
  if (language.code === "java") return mainClassOf(files);
  const ownFiles = filesIn(language, own);
  const main =
    files.find(({ path }) => path === language.mainFile) ??
    files.find(({ path }) => path.toLowerCase() === `main${extname(path).toLowerCase()}`) ??
    (ownFiles.length === 1 || language.mainFile === undefined ? ownFiles[0] : undefined);
  return (
    main?.path ?? {
      refusal: `It is not clear which file starts the program. Name it ${language.mainFile ?? `main${language.extensions[0]}`}.`,
    }
  );
}

const JAVA_MAIN = /\bvoid\s+main\s*\(/;

function mainClassOf(files: readonly SourceFile[]): string | Refusal {
  const candidates = files.filter((file) => JAVA_MAIN.test(javaCodeOf(file)));
  const file = candidates.find(({ path }) => basename(path) === "Main.java") ?? candidates[0];
  if (!file) return { refusal: "No class has a main method. Add public static void main(String[] args)." };
  const code = javaCodeOf(file);
  const name = outermostClassAt(code, code.search(JAVA_MAIN)) ?? basename(file.path, extname(file.path));
  const packageName = /\bpackage\s+([\p{L}\d_$.]+)\s*;/u.exec(code)?.[1];
  return packageName ? `${packageName}.${name}` : name;
}

function outermostClassAt(code: string, offset: number): string | undefined {
  let depth = 0;
  let name: string | undefined;
  for (const [token, declared] of code
    .slice(0, offset)
    .matchAll(/[{}]|\b(?:class|enum|record|interface)\s+([\p{L}\d_$]+)/gu)) {
    if (declared === undefined) depth += token === "{" ? 1 : -1;
    else if (depth === 0) name = declared;
  }
  return name;
}

/** javac wants a public class in a file of its name, but a course names the file after the problem. */
export function javaPathOf(file: SourceFile): string {
  const declared = /^public\s+(?:final\s+)?class\s+([\p{L}\d_$]{1,200})/mu.exec(javaCodeOf(file))?.[1];
  return `${declared ?? basename(file.path, extname(file.path))}.java`;
}

/** Without comments and literals. An unclosed one runs to the end, which keeps the search linear. */
const javaCodeOf = (file: SourceFile) =>
  textOf(file).replace(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:\\.|[^"\\\n])*"?|'\\?.'/g, " ");
