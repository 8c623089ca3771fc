import type { Call, Reply } from "./rest.ts";

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

/** GitHub's limits for a workflow's token, which all runs of one repository share. */
export const LIMITS = { callsAnHour: 1000, writesAnHour: 500, writesAMinute: 80 };

export class Budget {
  readonly spent: { atMs: number; isWrite: boolean }[] = [];

  /** Counts the call, or gives GitHub's refusal. */
  charge({ method }: Call): Reply | undefined {
    const nowMs = Date.now();
    const isWrite = method !== "GET";
    const hour = this.spent.filter(({ atMs }) => atMs > nowMs - HOUR_MS);
    if (hour.length >= LIMITS.callsAnHour) return primaryLimit((hour[0]?.atMs ?? nowMs) + HOUR_MS);
    const writes = hour.filter((each) => each.isWrite);
    const recentWrites = writes.filter(({ atMs }) => atMs > nowMs - MINUTE_MS);
    const isTooFast = writes.length >= LIMITS.writesAnHour || recentWrites.length >= LIMITS.writesAMinute;
    if (isWrite && isTooFast) return secondaryLimit(60);
    this.spent.push({ atMs: nowMs, isWrite });
    return undefined;
  }
}

export const primaryLimit = (resetAtMs: number): Reply => ({
  status: 403,
  body: { message: "API rate limit exceeded for installation" },
  headers: { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(Math.ceil(resetAtMs / 1000)) },
});

export const secondaryLimit = (waitSeconds: number): Reply => ({
  status: 403,
  body: { message: "You have exceeded a secondary rate limit" },
  headers: { "retry-after": String(waitSeconds) },
});
