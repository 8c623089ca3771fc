import { spawnSync } from "node:child_process";
import { isAbsolute } from "node:path";
import { findProgram } from "../host/find-program.ts";
import { SetupError } from "../input/setup-error.ts";

/** Docker or Podman, whichever answers. A program named `docker` may be Podman. */
export type Engine = {
  program: string;
  isPodman: boolean;
  /** Whether root in a container is our own user on the host. */
  isRootless: boolean;
  /** Docker's userns-remap, under which no user of a container can read our files. */
  remapsUsers: boolean;
  canLimitMemory: boolean;
  canLimitProcesses: boolean;
};

/** The fields that we read of `docker info` (capitalised) and `podman info`. */
type Info = {
  ServerErrors?: string[];
  SecurityOptions?: string[] | null;
  MemoryLimit?: boolean;
  PidsLimit?: boolean;
  host?: { security?: { rootless?: boolean }; cgroupControllers?: string[] | null };
};

const QUESTION_TIMEOUT_MS = 60_000;

/** FORKJUDGE_ENGINE chooses one, by name or by path. */
export function findEngine(): Engine {
  const { FORKJUDGE_ENGINE } = process.env;
  const faults: string[] = [];
  for (const name of FORKJUDGE_ENGINE ? [FORKJUDGE_ENGINE] : ["docker", "podman"]) {
    const program = isAbsolute(name) ? name : findProgram(name);
    const answer = program === undefined ? undefined : askEngine(program, ["info", "--format", "{{json .}}"]);
    const info: Info | undefined = answer?.output?.startsWith("{") ? JSON.parse(answer.output) : undefined;
    // Some Docker clients exit with 0 when they cannot reach the daemon.
    if (program && info && !info.ServerErrors?.length) return engineOf(program, info);
    const reason = answer ? (info?.ServerErrors?.[0] ?? answer.message) : "it is not on the PATH";
    faults.push(`  ${name}: ${reason}`);
  }
  throw new SetupError(
    `The container sandbox needs Docker or Podman.\n${faults.join("\n")}\n` +
      "Install or start one, and let this user use it, or choose --sandbox bubblewrap.",
  );
}

/** `output` is null when the command failed. */
export function askEngine(
  program: string,
  args: readonly string[],
  timeoutMs = QUESTION_TIMEOUT_MS,
): { output: string | null; message: string } {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: "utf8",
    timeout: timeoutMs,
  });
  return { output: status === 0 ? stdout.trim() : null, message: error?.message ?? stderr.trim() };
}

function engineOf(program: string, { host, SecurityOptions, MemoryLimit, PidsLimit }: Info): Engine {
  const hasOption = (name: string) => SecurityOptions?.includes(`name=${name}`) ?? false;
  return {
    program,
    isPodman: host !== undefined,
    isRootless: host?.security?.rootless ?? hasOption("rootless"),
    remapsUsers: hasOption("userns"),
    canLimitMemory: host?.cgroupControllers?.includes("memory") ?? MemoryLimit ?? false,
    canLimitProcesses: host?.cgroupControllers?.includes("pids") ?? PidsLimit ?? false,
  };
}
