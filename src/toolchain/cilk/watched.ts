// Which variables a nested function of C shares with the function round it. See __FJ_WATCH in lowered.h.
import type { Program } from "./program.ts";
import { namesReachedBy, type Place, variablesVisibleAt } from "./steady.ts";
import { is } from "./syntax.ts";

/** Goes just before the body of the loop, or the spawned block, at the end of the path. */
export function watchesFor(place: Place, program: Program): string {
  const named = namesReachedBy(place.path.at(-1)?.children[0]?.tokens ?? [], program);
  return variablesVisibleAt(place, program)
    .filter(({ name }) => named.has(name.text))
    .filter(({ type }) => !type.some((token) => is(token, "register")))
    .filter(({ type }) => !is(type.at(-1), "struct", "union", "enum"))
    .map(({ name }) => `__FJ_WATCH(${name.text})`)
    .join(" ");
}
