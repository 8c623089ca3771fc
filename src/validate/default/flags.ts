import { SetupError } from "../../input/setup-error.ts";
import { suggestName } from "../../input/suggest.ts";
import type { Tolerance } from "./floats.ts";

export type DefaultFlags = {
  caseSensitive: boolean;
  spaceChangeSensitive: boolean;
  tolerance: Tolerance | null;
};

export function parseDefaultFlags(words: readonly string[]): DefaultFlags {
  const refuse = (fault: string) =>
    new SetupError(`The output validator's arguments are "${words.join(" ")}": ${fault}`);
  const tolerance: Partial<Tolerance> = {};
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (SWITCHES.includes(word)) continue;
    const kinds = TOLERANCES.get(word);
    if (!kinds) throw refuse(`${word} is unknown. ${suggestName(word, [...SWITCHES, ...TOLERANCES.keys()])}`);
    const amount = rest.shift() ?? "";
    if (!AMOUNT.test(amount)) throw refuse(`${word} needs a number after it, such as 1e-6.`);
    for (const kind of kinds) {
      if (kind in tolerance) throw refuse(`the ${kind} tolerance is given twice. Keep one.`);
      tolerance[kind] = Number(amount);
    }
  }
  return {
    caseSensitive: words.includes("case_sensitive"),
    spaceChangeSensitive: words.includes("space_change_sensitive"),
    tolerance: Object.keys(tolerance).length > 0 ? { absolute: 0, relative: 0, ...tolerance } : null,
  };
}

const SWITCHES = ["case_sensitive", "space_change_sensitive"];
const TOLERANCES = new Map<string, (keyof Tolerance)[]>([
  ["float_absolute_tolerance", ["absolute"]],
  ["float_relative_tolerance", ["relative"]],
  ["float_tolerance", ["absolute", "relative"]],
]);
const AMOUNT = /^\+?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
