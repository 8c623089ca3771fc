import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openBackend } from "../../src/sandbox/backend.ts";
import { explainBubblewrapFailure, requireLinux } from "../../src/sandbox/remedies.ts";
import { folderWith } from "../support/folders.ts";
import { testCancellation } from "./cancellation.ts";
import { SUCCESS, script, testContract } from "./contract.ts";

testContract(() => openBackend());
testCancellation({});

test("a tool can be mounted inside a writable folder, where it is neither changed, emptied nor copied out", async () => {
  const hostPath = folderWith({ tool: "tool\n" });
  const mounts = ["/tmp/a/b", "/work/c"].map((path) => ({ hostPath, path }));
  await using sandbox = await (await openBackend()).start({ mounts });
  const copied = folderWith();
  const options = { mayWriteFiles: true, copyOut: [{ path: ".", hostPath: copied }] };
  await sandbox.run(script("echo >made; echo >/tmp/a/trace; mv /tmp/a /tmp/moved; rm -r c", options));
  const { stdout } = await sandbox.run(script("find /tmp /work -type f"));
  expect(`${stdout}`).toBe("/tmp/a/b/tool\n/work/c/tool\n");
  expect(readdirSync(copied)).toEqual(["made"]);
});

test("a course that lies under /usr is hidden", async () => {
  const start = process.cwd();
  // Tests cannot write there, so a folder that every Debian and Ubuntu has stands in for the course.
  process.chdir("/usr/share/dpkg");
  await using sandbox = await (await openBackend().finally(() => process.chdir(start))).start();
  expect(readdirSync("/usr/share/dpkg")).not.toEqual([]);
  expect(`${(await sandbox.run(script("find /usr/share/dpkg"))).stdout}`).toBe("/usr/share/dpkg\n");
});

test("a mount that does not exist is our fault, and is named", async () => {
  const hostPath = join(folderWith(), "absent");
  await expect((await openBackend()).start({ mounts: [{ hostPath, path: "/a" }] })).rejects.toThrow(hostPath);
});

test("the host's devices are mounted read-only, even for root", async () => {
  await using sandbox = await (await openBackend()).start();
  const check = process.getuid?.() === 0 ? "grep ' /dev/null [^ ]* ro,' /proc/mounts" : "test ! -O /dev/null";
  expect((await sandbox.run(script(`echo >/dev/null && ${check}`))).end).toEqual(SUCCESS);
});

test("the address sanitizer works, and finds leaks", async () => {
  await using sandbox = await (await openBackend()).start();
  const source =
    "#include <stdlib.h>\nint main(void) { for (int i = 0; i < 9; i++) if (!malloc(9)) return 2; }";
  const copyIn = [{ path: "leak.c", bytes: Buffer.from(source) }];
  const options = { copyIn, mayWriteFiles: true, fixedAddresses: true, limits: { outputBytes: 1 << 24 } };
  const { stderr } = await sandbox.run(script("cc -fsanitize=address leak.c && ./a.out", options));
  expect(`${stderr}`).toContain("detected memory leaks");
});

test.each([
  [
    "bwrap: setting up uid map: Permission denied",
    "kernel/apparmor_restrict_unprivileged_userns",
    "1",
    "apparmor_parser",
  ],
  [
    "bwrap: loopback: Failed RTM_NEWADDR: Operation not permitted",
    "kernel/apparmor_restrict_unprivileged_userns",
    "1",
    "AppArmor",
  ],
  [
    "bwrap: No permissions to create new namespace",
    "kernel/unprivileged_userns_clone",
    "0",
    "userns_clone=1",
  ],
  [
    "bwrap: Creating new namespace failed: No space left on device",
    "user/max_user_namespaces",
    "0",
    "namespaces=15000",
  ],
  [
    "bwrap: Can't mount proc on /newroot/proc: Operation not permitted",
    "user/max_user_namespaces",
    "99",
    "systempaths",
  ],
])("%s is explained by the setting that causes it", (printed, setting, value, remedy) => {
  const { message } = explainBubblewrapFailure(printed, folderWith({ [setting]: `${value}\n` }));
  expect(message).toContain(printed);
  expect(message).toContain(remedy);
});

test("other systems are pointed to a Linux", () => {
  expect(() => requireLinux("darwin")).toThrow("dev container");
  expect(() => requireLinux("win32")).toThrow("WSL2");
});
