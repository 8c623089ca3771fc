import { closeSync, openSync, readSync } from "node:fs";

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
  const descriptor = openSync("/proc/cpuinfo", "r");
  try {
    const buffer = Buffer.alloc(4096);
    return buffer.toString("latin1", 0, readSync(descriptor, buffer)).split("\n\n", 1)[0] ?? "";
  } finally {
    closeSync(descriptor);
  }
}
