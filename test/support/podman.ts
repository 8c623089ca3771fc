// Real podman, with runner-images/portable built on a base image that is made here, so that no registry is needed.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { cachedFolder, digestOf } from "../../src/host/cache.ts";
import { cacheRoot } from "../../src/host/cache-root.ts";
import { findProgram } from "../../src/host/find-program.ts";
import { acquireHostLock } from "../../src/host/lock.ts";
import { packagePath } from "../../src/host/package-path.ts";

const BASE_IMAGE = "localhost/forkjudge-test-base";
const ULIMITS = "--ulimit nofile=1024:1024 --ulimit nproc=4096:4096";

/** The image's name, and a program to use as FORKJUDGE_ENGINE that has it in a store of the tests' own. */
export async function podmanWithImage() {
  const context = packagePath("runner-images", "portable");
  const key = digestOf(["Dockerfile", "check.cpp"].map((name) => readFileSync(join(context, name))));
  const image = `localhost/forkjudge-test:${key.slice(0, 12)}`;
  const home = join(cacheRoot(), "podman");
  const engine = join(await engineFolder(home), "podman");
  const has = async (name: string) =>
    !(await execa(engine, ["image", "exists", name], { reject: false })).failed;

  // Test files run side by side, and one builds for all.
  await using _lock = await acquireHostLock(undefined, digestOf([home]));
  if (!(await has(image))) {
    if (!(await has(BASE_IMAGE))) {
      await execa("mmdebstrap", await bootstrapArguments(), { buffer: { stdout: false } }).pipe(engine, [
        "import",
        "-",
        BASE_IMAGE,
      ]);
    }
    await execa(engine, [
      ...["build", "--pull-never", "--isolation=chroot", "--layers=false", ...ULIMITS.split(" ")],
      ...["--build-arg", `BASE=${BASE_IMAGE}`, "--tag", image, context],
    ]);
  }
  return { engine, image };
}

function engineFolder(home: string) {
  // Podman refuses a long path for the state of running containers.
  const state = `/tmp/forkjudge-podman-${digestOf([home]).slice(0, 12)}`;
  const script = engineScript({ store: join(home, "store"), state, prefix: WITH_ONE_CGROUP_VERSION });
  return cachedFolder("podman-engine", digestOf([script]), async (folder) => {
    mkdirSync(home, { recursive: true });
    writeFileSync(join(folder, "podman"), script, { mode: 0o755 });
  });
}

/**
 * Put before a command. crun refuses a machine with both versions of cgroups, so it is shown only one, in a mount
 * namespace of its own.
 */
export const WITH_ONE_CGROUP_VERSION =
  process.getuid?.() === 0 && existsSync("/sys/fs/cgroup/unified")
    ? `unshare --mount --propagation private sh -c 'umount /sys/fs/cgroup/unified; exec "$@"' sh`
    : "";

/** Podman as test machines need it. They are often containers themselves, with cgroups that are not ours to use. */
export function engineScript(options: { store: string; state: string; prefix?: string; runFlags?: string }) {
  const { store, state, prefix = "", runFlags = "" } = options;
  const podman = findProgram("podman");
  if (!podman) throw new Error("These tests need podman.");
  return `#!/bin/sh
if [ "$1" = run ]; then
  shift
  for argument; do
    shift
    case $argument in --memory=* | --memory-swap=* | --pids-limit=*) ;; *) set -- "$@" "$argument" ;; esac
  done
  set -- run --cgroups=disabled ${ULIMITS} ${runFlags} "$@"
fi
exec ${prefix} '${podman}' --root '${store}' --runroot '${state}/run' --tmpdir '${state}/tmp' \\
  --runtime crun --cgroup-manager cgroupfs --events-backend none "$@"
`;
}

/** The machine's own release, from the sources and with the network settings that its apt uses. */
async function bootstrapArguments() {
  const release = readFileSync("/etc/os-release", "utf8").match(/^VERSION_CODENAME=(\w+)/m)?.[1];
  const format = "deb $(REPO_URI) $(RELEASE) $(COMPONENT)";
  const targets = await execa({
    lines: true,
  })`apt-get indextargets --no-release-info --format ${format} ${"Created-By: Packages"}`;
  const sources = [...new Set(targets.stdout)]
    .filter((line) => line.endsWith(` ${release} main`) || line.endsWith(` ${release} universe`))
    .filter((line) => /debian\/? |ubuntu(-ports)?\/? |mirror\+file:/.test(line) && !/docker|ppa\./.test(line))
    .map((line) => line.replace(/mirror\+file:(\S+?)\/?(?= )/, (_, list) => firstMirror(list)));
  if (!release || sources.length === 0)
    throw new Error("The test image needs Debian's or Ubuntu's apt sources.");
  const settings = await execa({ lines: true })`apt-config dump`;
  const networkSettings = settings.stdout.filter((line) => /^Acquire::(Check-|https?::Proxy)/i.test(line));
  return [
    ...[
      "--variant=apt",
      "--format=tar",
      "--dpkgopt=force-unsafe-io",
      "--dpkgopt=path-exclude=/usr/share/locale/*",
    ],
    ...[...networkSettings, 'Acquire::Languages "none";'].map((setting) => `--aptopt=${setting}`),
    ...[release, "-", ...sources],
  ];
}

const firstMirror = (list: string) => readFileSync(list, "utf8").match(/^http\S+/m)?.[0] ?? "";
