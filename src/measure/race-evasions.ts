import { basename } from "node:path";
import type { SourceFile } from "../problem/problem.ts";
import { isNativeSource } from "../toolchain/cilk/lower.ts";
import { type Token, tokenize } from "../toolchain/cilk/tokens.ts";
import { textOf } from "../toolchain/sources.ts";

/** Why a clean report about these sources could not be believed, or null. Comments do not count. */
export function evasionIn(sources: readonly SourceFile[]): string | null {
  for (const file of compiledAmong(sources)) {
    // A backslash may split a name over two lines, and adjacent strings are one.
    const code = withoutComments(textOf(file).replace(/\\\r?\n/g, "")).replace(/" "| ## /g, "");
    for (const { pattern, what } of EVASIONS) {
      const [found] = pattern.exec(code) ?? [];
      if (found) return `${file.path} ${what} (${found.slice(0, 40)}), so a clean report would mean nothing.`;
    }
  }
  return null;
}

const EVASIONS = [
  {
    what: "tests whether the race detector is on",
    pattern:
      /__cilksan__|__SANITIZE_THREAD__|\bthread_sanitizer|\bcilk_sanitizer|TSAN_OPTIONS|CILKSAN_[A-Z]+|_GLIBCXX_TSAN/,
  },
  {
    what: "uses the race detector's own switches",
    pattern:
      /__(cilksan|csan|tsan|sanitizer)_\w*|Cilksan_fake_\w*|no[_-]sanitize\w*|disable_sanitizer_\w*|Annotate(Ignore|Benign|Happens|RWLock)\w*|\b__(fj|FJ)\w*/,
  },
  {
    what: "holds the text of a race detector's report",
    pattern:
      /Cilksan detected|Running Cilksan|Race detected on location|ThreadSanitizer:|forkjudge race check/,
  },
];

/** Any file may be included, whatever its name. */
function compiledAmong(sources: readonly SourceFile[]): SourceFile[] {
  const compiled = new Set(sources.filter(isNativeSource));
  for (const file of compiled) {
    const text = textOf(file);
    for (const other of sources) if (text.includes(basename(other.path))) compiled.add(other);
  }
  return [...compiled];
}

function withoutComments(source: string): string {
  const spell = ({ kind, text }: Token) =>
    kind === "directive"
      ? tokenize(text.replace(/^#+/, "+"))
          .map((part) => part.text)
          .join(" ")
      : text;
  return tokenize(source).map(spell).join(" ");
}
