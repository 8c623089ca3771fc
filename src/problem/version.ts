/** From least to most disruptive. */
export const CHANGES = ["none", "cosmetic", "judging", "breaking"] as const;
export type Change = (typeof CHANGES)[number];

export type VersionCheck = {
  ok: boolean;
  /** The lowest version that would do. Null when any other text would. */
  needed: string | null;
};

/** Which of major, minor and patch each change must raise, at the least. */
const PART_TO_RAISE = { breaking: 0, judging: 1, cosmetic: 2 } satisfies Partial<Record<Change, number>>;

/** Three numbers follow the table above. Two numbers only have to rise, and any other text only has to differ. */
export function checkVersion(before: string, after: string, change: Change): VersionCheck {
  const [old, next] = [partsOf(before), partsOf(after)];
  const needed =
    change === "none" ? before : old && raised(old, Math.min(PART_TO_RAISE[change], old.length - 1));
  if (!old || !next || needed === null) return { ok: change === "none" || before !== after, needed };
  if (change === "none") return { ok: compare(next, old) >= 0, needed };
  const followsTable = old.length === 3 && next.length === 3;
  return { ok: followsTable ? compare(next, needed.split(".")) >= 0 : compare(next, old) > 0, needed };
}

const partsOf = (version: string) => (/^\d+(\.\d+){1,2}$/.test(version) ? version.split(".") : null);

/** Keeps a part's width, so that `2026.01` is followed by `2026.02`. */
function raised(parts: readonly string[], place: number): string {
  const next = (part: string) => String(BigInt(part) + 1n).padStart(part.length, "0");
  return parts.map((part, at) => (at < place ? part : at === place ? next(part) : "0")).join(".");
}

function compare(a: readonly string[], b: readonly string[]): number {
  const differences = [0, 1, 2].map((at) => BigInt(a[at] ?? 0) - BigInt(b[at] ?? 0));
  return Number(differences.find((difference) => difference !== 0n) ?? 0n);
}
