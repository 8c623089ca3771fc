import { distance } from "fastest-levenshtein";

/** The known name that `typed` was probably meant to be. */
export function closestName(typed: string, known: readonly string[]): string | undefined {
  const plain = (name: string) => name.toLowerCase().replaceAll("-", "_");
  const allowedEdits = Math.max(2, Math.floor(typed.length / 3));
  return known
    .map((name) => ({ name, edits: distance(plain(typed).slice(0, 200), plain(name)) }))
    .filter(({ edits }) => edits <= allowedEdits)
    .sort((a, b) => a.edits - b.edits)[0]?.name;
}

/** A sentence to follow "unknown name": the likely one, or else the whole list. */
export function suggestName(typed: string, known: readonly string[]): string {
  const closest = closestName(typed, known);
  return closest === undefined ? `Use one of: ${known.join(", ")}.` : `Did you mean ${closest}?`;
}
