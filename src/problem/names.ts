// Paths inside a package are relative and use `/`, on every machine.

/** By code unit, as the formats demand: `10` precedes `2`, and the locale has no say. */
export const byName = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** Runs of digits count as numbers, so `f2` precedes `f10`. */
export function byNaturalName(a: string, b: string): number {
  const padded = (name: string) => name.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  return byName(padded(a), padded(b)) || byName(a, b);
}

/** Empty at the top. */
export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));

export const baseNameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** `a/b/c`, `a/b` and `a`. */
export const lineageOf = (path: string): string[] =>
  path === "" ? [] : [path, ...lineageOf(parentOf(path))];

/** The files below `folder`, by their paths relative to it. */
export function filesBelow(files: ReadonlyMap<string, string>, folder: string): Map<string, string> {
  const prefix = `${folder}/`;
  const below = new Map<string, string>();
  for (const [name, path] of files) if (name.startsWith(prefix)) below.set(name.slice(prefix.length), path);
  return below;
}

/** The names of the files and folders directly in `folder`, in order. */
export function entriesOf(files: ReadonlyMap<string, string>, folder: string): string[] {
  const names = [...filesBelow(files, folder).keys()].map((name) => name.replace(/\/.*/s, ""));
  return [...new Set(names)].sort(byName);
}
