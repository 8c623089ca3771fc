// How a generator is named, and how it is told which input to make.
import { SetupError } from "../../input/setup-error.ts";
import type { GeneratorConventionName, GeneratorSource, PackageProgram, Turn } from "../problem.ts";

type GeneratorConvention = {
  /** What follows the generator's own arguments. Whatever the convention, the seed is also in SEED. */
  args(turn: Turn): number[];
  stdin?(turn: Turn): string;
  /** Whether standard error is the answer, when there is no reference. */
  answersOnStderr?: boolean;
  /** Whether the reference is given `args` too. */
  tellsReference?: boolean;
};

export const GENERATOR_CONVENTIONS: Record<GeneratorConventionName, GeneratorConvention> = {
  plain: { args: ({ seed }) => [seed] },
  jay: { args: () => [] },
  pcu: { args: ({ index, seed }) => [index, seed], answersOnStderr: true },
  "cp-tools": { args: ({ seed }) => [seed], answersOnStderr: true, tellsReference: true },
  "py-vtest": { args: () => [], stdin: ({ subtask, number }) => `${subtask} ${number}\n` },
};

const PREFIXES: readonly GeneratorConventionName[] = ["jay", "pcu", "cp-tools", "py-vtest"];

/** `text` is a program, perhaps after a convention, as in `pcu:gen.py`. */
export function generatorNamed(
  text: string,
  programNamed: (text: string) => PackageProgram,
  args: readonly string[] = [],
): GeneratorSource {
  const { convention, name } = splitPrefix(text);
  if (name === "") throw new SetupError(`The generator "${text}" names no program. Give its path.`);
  return { program: programNamed(name), convention, args };
}

export function splitPrefix(text: string): { convention: GeneratorConventionName; name: string } {
  const convention = PREFIXES.find((prefix) => text.toLowerCase().startsWith(`${prefix}:`));
  return {
    convention: convention ?? "plain",
    name: text.slice(convention ? convention.length + 1 : 0).trim(),
  };
}

const SEED_MARK = /(?<=^|=)SEED$/;

/** The whole call. A word SEED, or one that ends `=SEED`, takes the seed in place of the convention's arguments. */
export function callOf({ convention, args }: GeneratorSource, turn: Turn, command: readonly string[] = []) {
  const { args: argsOf, stdin } = GENERATOR_CONVENTIONS[convention];
  const given = [...command, ...args];
  const seed = String(turn.seed);
  const words = given.some((word) => SEED_MARK.test(word))
    ? given.map((word) => word.replace(SEED_MARK, seed))
    : [...given, ...argsOf(turn).map(String)];
  return { words, seed, stdin: stdin?.(turn) ?? null };
}

export function referenceArgsOf({ convention }: GeneratorSource, turn: Turn): string[] {
  const { args, tellsReference } = GENERATOR_CONVENTIONS[convention];
  return tellsReference ? args(turn).map(String) : [];
}

/** The number in a group's name, as in `subtask2`. */
export const subtaskOf = (group = ""): number => Number(/\d{1,9}/.exec(group)?.[0] ?? 1);
