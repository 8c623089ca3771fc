import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** No sandbox is ever given write access below this folder. */
export function cacheRoot(): string {
  const { FORKJUDGE_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(FORKJUDGE_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "forkjudge"));
}
