// Pairs inputs with their answers, by name.
import { readStart } from "../contents.ts";
import { plainCase } from "../format.ts";
import { baseNameOf, byNaturalName } from "../names.ts";
import type { Case } from "../problem.ts";

/** Templates of build systems, which also end in .in. */
const NOT_AN_INPUT = /^(makefile|manifest|configure|requirements.*|.*\.(h|pc|cmake|txt|sh|py))\.in$/i;
const SAMPLE = /(^|\/)(sample|example)/i;

/** `names` are in lower case. jay's input has any name, and is known by its answer, NAME.a. */
export const isInput = (name: string, names: { has(name: string): boolean }): boolean =>
  (name.endsWith(".in") && (!NOT_AN_INPUT.test(baseNameOf(name)) || names.has(name.replace(/in$/, "ans")))) ||
  names.has(`${name}.a`);

/** In natural order. `files` go by their paths in the folder of cases. */
export function casesAmong(files: ReadonlyMap<string, string>, { outIsAnswer = true } = {}): Case[] {
  const folded = new Map([...files].map(([name, path]) => [name.toLowerCase(), path]));
  const find = (name: string) => files.get(name) ?? folded.get(name.toLowerCase());
  const outOf = (stem: string) => {
    const path = find(`${stem}.out`);
    // With NAME.err beside it, NAME.out is what a run left. And a.out may be the compiler's.
    if (!outIsAnswer || path === undefined || find(`${stem}.err`)) return undefined;
    return /^a$/i.test(baseNameOf(stem)) && readStart(path, 4).includes("\x7fELF") ? undefined : path;
  };
  const isJay = [...folded.keys()].some((name) => folded.has(`${name}.a`));
  return [...files]
    .filter(([name]) => isInput(name.toLowerCase(), folded) || (isJay && /^\d+$/.test(baseNameOf(name))))
    .map(([file, path]): Case => {
      const stem = file.replace(/\.in$/i, "");
      const answer =
        find(`${file}.a`) ??
        find(`${stem}.ans`) ??
        outOf(stem) ??
        (files.has(stem) ? undefined : find(`${stem}.a`));
      const name = stem !== file && files.has(stem) ? file : stem;
      return { ...plainCase(name, path, answer ?? null), isSample: SAMPLE.test(name) };
    })
    .sort((a, b) => byNaturalName(a.name, b.name));
}
