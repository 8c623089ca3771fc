import { readStart } from "../problem/contents.ts";

let identity: string | undefined;

/** The model and its features, since a binary built with -march=native runs only where they are the same. */
export function cpuIdentity(): string {
  identity ??= firstProcessor()
    .split("\n")
    .filter((line) => /^(model name|flags|Features|CPU (implementer|part)|isa)\s*:/.test(line))
    .join("\n");
  return identity;
}

/** The kernel makes the file as it is read, which is slow with many cores, so only its start is asked for. */
function firstProcessor(): string {
  return readStart("/proc/cpuinfo", 4096).toString("latin1").split("\n\n", 1)[0] ?? "";
}
