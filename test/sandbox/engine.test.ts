// No Docker daemon runs where the tests do, so these check what we make of its answers, and what we ask of it.
import { afterEach, expect, test, vi } from "vitest";
import { runArguments } from "../../src/sandbox/container.ts";
import { findEngine } from "../../src/sandbox/engine.ts";
import { imageIdOf } from "../../src/sandbox/image.ts";
import { folderWith } from "../support/folders.ts";

afterEach(vi.unstubAllEnvs);

const DOCKER_INFO = { MemoryLimit: true, PidsLimit: true, SecurityOptions: ["name=seccomp,profile=builtin"] };

/** A program that answers `info`, and runs `otherwise` for every other command. */
const standIn = (info: object, otherwise = "exit 1") =>
  `#!/bin/sh\nif [ "$1" = info ]; then echo '${JSON.stringify(info)}'; else ${otherwise}; fi\n`;

function engineAmong(programs: Record<string, string>) {
  vi.stubEnv("FORKJUDGE_ENGINE", undefined);
  vi.stubEnv("PATH", folderWith(programs));
  return findEngine();
}

test("Docker gets backstops, no log and none of Podman's flags", () => {
  const args = runArguments(engineAmong({ docker: standIn(DOCKER_INFO) }), "name", []);
  expect(args).toEqual(expect.arrayContaining(["--log-driver=none", "--pids-limit=8192", "--network=none"]));
  expect(args.join(" ")).toMatch(/--memory=(\d+) --memory-swap=\1 /);
  expect(args.join(" ")).not.toMatch(/mask=|read-only-tmpfs|--userns/);
});

test.each([
  [["name=seccomp"], ["--user=1000:100", "--tmpfs=/work:rw,exec,nosuid,nodev,mode=755,uid=1000,gid=100"]],
  [["name=rootless"], ["--user=0:0", "--tmpfs=/work:rw,exec,nosuid,nodev,mode=755"]],
  [["name=userns"], ["--user=1000:100", "--userns=host"]],
])("under Docker with %s, programs run as the user who owns the mounts", (SecurityOptions, expected) => {
  const engine = engineAmong({ docker: standIn({ SecurityOptions }) });
  expect(runArguments(engine, "name", [], { user: 1000, group: 100 })).toEqual(
    expect.arrayContaining(expected),
  );
});

test("Podman is used when Docker's daemon does not answer, and both are named when neither works", () => {
  const docker = standIn({ ServerErrors: ["Cannot connect to the Docker daemon"] });
  const podman = standIn({ host: { security: { rootless: true }, cgroupControllers: [] } });
  expect(engineAmong({ docker, podman })).toMatchObject({ isPodman: true, canLimitMemory: false });
  expect(() => engineAmong({ docker })).toThrow(/docker: Cannot connect.*\n.*podman: it is not on the PATH/);
});

test("a named image is pulled when it is absent, and a default one never is", () => {
  const answers = `if [ "$1" = pull ]; then echo >"$0.pulled"; else [ -e "$0.pulled" ] && echo '[{"Id":"sha256:1"}]'; fi`;
  const engine = engineAmong({ docker: standIn(DOCKER_INFO, answers) });
  expect(() => imageIdOf(engine, undefined)).toThrow("build --tag forkjudge-portable");
  expect(imageIdOf(engine, "course/judge:1")).toBe("sha256:1");
});

test.each([
  ["--privileged", "exit 1", "is not the name of an image"],
  ["absent", "echo denied >&2; exit 1", "could not be pulled: denied"],
  ["store", `echo '[{"Id":"1","Config":{"Volumes":{"/data":{}}}}]'`, "declares a volume at /data"],
])("the image %s is refused", (name, answer, message) => {
  expect(() => imageIdOf(engineAmong({ docker: standIn(DOCKER_INFO, answer) }), name)).toThrow(message);
});
