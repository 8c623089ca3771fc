import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { cachedFolder, digestOf } from "../host/cache.ts";
import { packagePath } from "../host/package-path.ts";

/** Where every back end mounts the supervisor. */
export const SUPERVISOR_PATH = "/.forkjudge/supervisor";

export const SUPERVISOR_FLAGS = ["-std=gnu11", "-O1", "-Wall", "-Wextra"] as const;

/**
 * The path of the supervisor built for `system`, which names the C library that it will run on. On a miss, `compile`
 * turns one C source, which needs no other file of ours, into a program at `output`.
 */
export async function cachedSupervisor(
  system: string,
  compile: (source: string, output: string) => Promise<void>,
): Promise<string> {
  const source = supervisorSource();
  const key = digestOf([system, process.arch, ...SUPERVISOR_FLAGS, source]);
  const folder = await cachedFolder("supervisor", key, (staging) =>
    compile(source, join(staging, "supervisor")),
  );
  return join(folder, "supervisor");
}

/** One translation unit compiles in a fraction of the time of several, and can be piped into a container. */
function supervisorSource(): string {
  const folder = packagePath("native", "supervisor");
  const names = readdirSync(folder).filter((name) => /^[^.].*\.c$/.test(name));
  return ["supervisor.h", ...names.sort()]
    .map((name) => `#line 1 "${name}"\n${readFileSync(join(folder, name), "utf8")}`)
    .join("\n")
    .replaceAll('#include "supervisor.h"', "");
}
