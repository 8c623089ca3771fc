import { fileURLToPath } from "node:url";
import { execa } from "execa";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** Runs the built command line, as a user's shell would. */
export async function forkjudge(
  args: string[],
  options: { cwd?: string; env?: Record<string, string>; input?: string | Uint8Array } = {},
) {
  const { exitCode, stdout, stderr } = await execa(process.execPath, [CLI, ...args], {
    input: "",
    ...options,
    reject: false,
  });
  return {
    exitCode,
    stdout,
    stderr,
    json: args.includes("--json") && stdout ? JSON.parse(stdout) : undefined,
  };
}
