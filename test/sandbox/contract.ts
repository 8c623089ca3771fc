// What every back end must do, for every user. The test files of the back ends each run all of it.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { cacheRoot } from "../../src/host/cache-root.ts";
import { physicalCores } from "../../src/host/cores.ts";
import type { RunRequest, Sandbox, SandboxBackend, SandboxPair } from "../../src/sandbox/sandbox.ts";
import { folderWith } from "../support/folders.ts";

export const LIMITS = {
  cpuMs: 30_000,
  wallMs: 100_000,
  memoryMiB: 256,
  outputBytes: 1 << 20,
  processes: 16,
  stackMiB: 8,
};
export const SUCCESS = { kind: "exited", code: 0 };

const PROBE = readFileSync(new URL("../fixtures/sandbox/probe.c", import.meta.url));

type Options = Partial<Omit<RunRequest, "limits">> & { limits?: Partial<typeof LIMITS> };

export const script = (text: string, options: Options = {}) => ({
  command: ["sh", "-c", text],
  ...options,
  limits: { ...LIMITS, ...options.limits },
});

export function testContract(open: () => Promise<SandboxBackend>) {
  let backend: SandboxBackend;
  let sandbox: Sandbox;
  const shell = (text: string, options?: Options) => sandbox.run(script(text, options));
  const probe = (words: string, options?: Options) => shell(`exec /mounted/probe ${words}`, options);
  const printed = async (text: string, options?: Options) => (await shell(text, options)).stdout.toString();

  beforeAll(async () => {
    vi.stubEnv("GITHUB_TOKEN", "made-up-token");
    backend = await open();
    const hostPath = join(folderWith({ 'a, "b" é/note': "mounted\n" }), 'a, "b" é');
    sandbox = await backend.start({ mounts: [{ hostPath, path: "/mounted" }] });
    const built = await shell("cc -w -pthread probe.c -o probe", {
      copyIn: [{ path: "probe.c", bytes: PROBE }],
      copyOut: [{ path: "probe", hostPath: join(hostPath, "probe") }],
      mayWriteFiles: true,
    });
    expect(built.end, built.stderr.toString()).toEqual(SUCCESS);
  });
  afterAll(() => sandbox?.[Symbol.asyncDispose]());

  describe("a run", () => {
    test("gives its streams and how it ended", async () => {
      const outcome = await shell("echo out; echo err >/dev/stderr; exit 7");
      expect(outcome).toMatchObject({ end: { kind: "exited", code: 7 }, handshake: null });
      expect([`${outcome.stdout}`, `${outcome.stderr}`]).toEqual(["out\n", "err\n"]);
      expect((await probe("crash")).end).toEqual({ kind: "signalled", signal: "SIGSEGV" });
      expect((await sandbox.run({ command: ["absent"], limits: LIMITS })).end).toEqual({
        kind: "not-started",
        reason: "absent: No such file or directory",
      });
    });

    test("passes any bytes through files, and captures only their start", async () => {
      const bytes = randomBytes(3_000_001);
      const folder = folderWith({ in: bytes });
      const files = { stdinFile: join(folder, "in"), stdoutFile: join(folder, "out") };
      const outcome = await shell("cat", {
        ...files,
        captureBytes: 10,
        limits: { outputBytes: bytes.length },
      });
      expect(outcome).toMatchObject({ end: SUCCESS, stdout: bytes.subarray(0, 10) });
      expect(readFileSync(files.stdoutFile).equals(bytes)).toBe(true);
      expect(await printed("wc -c")).toBe("0\n");
    });

    test("has its own arguments, environment and folder", async () => {
      const long = "x".repeat(100_000);
      const command = ["sh", "-c", 'echo "$0|$A|$PWD|$#"', "a b", long, long, long];
      expect(await printed("", { command, env: { A: "é=1" }, cwd: "/mounted" })).toBe("a b|é=1|/mounted|3\n");
    });

    test("takes folders in and out, with programs still executable and no links", async () => {
      const from = folderWith({ "sub/run": "#!/bin/sh\ncat extra/data", plain: "old" });
      const to = folderWith();
      await shell(
        "mkdir made; sub/run >made/copy; cp sub/run plain made; ln -s /mounted link; ln -s /mounted/note made/link; mkfifo made/pipe",
        {
          copyIn: [
            { path: ".", hostPath: from },
            { path: "extra/data", bytes: Buffer.from("data") },
            { path: "plain", bytes: Buffer.from("new") },
          ],
          copyOut: ["made", "absent", "link/note"].map((path) => ({ path, hostPath: join(to, path) })),
          mayWriteFiles: true,
        },
      );
      expect(readdirSync(to, { recursive: true }).sort()).toEqual([
        "made",
        "made/copy",
        "made/plain",
        "made/run",
      ]);
      expect(["copy", "plain"].map((name) => readFileSync(join(to, "made", name), "utf8"))).toEqual([
        "data",
        "new",
      ]);
      expect(["run", "plain"].map((name) => statSync(join(to, "made", name)).mode & 0o100)).toEqual([
        0o100, 0,
      ]);
    });

    test("waits its turn", async () => {
      expect(await Promise.all(["1", "2", "3"].map((n) => printed(`echo ${n}`)))).toEqual([
        "1\n",
        "2\n",
        "3\n",
      ]);
    });

    test("is measured from outside", async () => {
      const noisy = { captureBytes: 9_000_000, limits: { outputBytes: 9_000_000 } };
      expect((await shell("yes | head -c 9000000 >&2", noisy)).stderr).toHaveLength(9_000_000);
      const busy = await probe("spin 100");
      expect(busy.cpuMs).toBeGreaterThanOrEqual(99);
      expect(busy.wallMs).toBeGreaterThanOrEqual(99);
      expect(busy.peakMemoryMiB).toBeLessThan(8);
      expect((await probe("touch 40")).peakMemoryMiB).toBeCloseTo(41, -1);
    });

    test("has a region timed between the two halves of a handshake", async () => {
      const handshake = { key: Buffer.from([0, 1, 254, 255]), replyBytes: 4 };
      const outcome = await probe("handshake 200", { handshake });
      expect(outcome.handshake?.reply).toEqual(Buffer.from([254, 255, 0, 1]));
      expect(outcome.handshake?.elapsedMs).toBeGreaterThanOrEqual(50);
      expect(outcome.handshake?.elapsedMs).toBeLessThanOrEqual(outcome.wallMs - 200);
      expect(
        (await probe("handshake 0", { handshake: { ...handshake, replyBytes: 5 } })).handshake,
      ).toBeNull();
    });

    test("fails as our fault when the disk is full or its input is gone, and the next one works", async () => {
      const stdoutFile = join(folderWith(), "out");
      symlinkSync("/dev/full", stdoutFile);
      await expect(shell("echo 1", { stdoutFile })).rejects.toThrow("ENOSPC");
      await expect(shell("cat", { stdinFile: `${stdoutFile}.absent` })).rejects.toThrow("ENOENT");
      expect(await printed("echo 2")).toBe("2\n");
    });

    test("is ended by disposing of its sandbox", async () => {
      const doomed = await backend.start();
      const run = expect(doomed.run(script("sleep 60"))).rejects.toThrow("stopped");
      await new Promise(setImmediate);
      await doomed[Symbol.asyncDispose]();
      await run;
    });
  });

  describe("limits", () => {
    test.each([
      ["cpu", "/mounted/probe spin 20000", { cpuMs: 50 }],
      ["cpu", "/mounted/probe spin-in-child 20000", { cpuMs: 50 }],
      ["wall", "sleep 60", { wallMs: 100 }],
      ["wall", "kill -STOP $$", { wallMs: 100 }],
      ["memory", "/mounted/probe touch 40", { memoryMiB: 32 }],
      ["memory", "/mounted/probe hold 40", { memoryMiB: 32 }],
      ["memory", "/mounted/probe hold-in-four 12", { memoryMiB: 32 }],
      ["memory", "/mounted/probe hold-without-main 40", { memoryMiB: 32 }],
      ["output", "printf 12345", { outputBytes: 4 }],
      ["output", "printf 123; printf 45 >&2", { outputBytes: 4 }],
      ["output", "trap '' XFSZ; head -c 9000000 /dev/urandom; sleep 60", {}],
      ["output", "head -c 9000000 /dev/urandom >&2; sleep 60", {}],
      ["output", "for f in a /tmp/b /dev/shm/c; do head -c 400000 /dev/urandom >$f; done", {}],
      ["output", "/mounted/probe files 10100", {}],
      ["output", "truncate -s 900000 a b c", {}],
      ["processes", "/mounted/probe threads 40", {}],
      ["processes", "/mounted/probe forks 40", {}],
    ])("%s: %s", async (limit, text, limits) => {
      const copyOut = text.startsWith("truncate") ? [{ path: ".", hostPath: folderWith() }] : [];
      const outcome = await shell(text, { limits, copyOut, mayWriteFiles: true });
      expect(outcome.end).toEqual({ kind: "exceeded", limit });
      // Each of these would otherwise end by itself, much later.
      expect(outcome.cpuMs).toBeLessThan(15_000);
      expect(outcome.wallMs).toBeLessThan(55_000);
    });

    test("hold for a compiler", async () => {
      const copyIn = [{ path: "a.c", bytes: Buffer.from("char big[50000000] = {1}; int main() {}") }];
      const compile = (limits = {}) => shell("cc a.c", { copyIn, limits, mayWriteFiles: true });
      expect(`${(await compile()).stderr}`).toContain("File size limit exceeded");
      expect((await compile({ memoryMiB: 8 })).end).toEqual({ kind: "exceeded", limit: "memory" });
    });

    test("count neither reserved address space nor files that were handed in", async () => {
      expect((await probe("reserve 100000")).end).toEqual(SUCCESS);
      const copyIn = [{ path: "big", bytes: Buffer.alloc(2 << 20) }];
      expect((await shell("true", { copyIn, mayWriteFiles: true })).end).toEqual(SUCCESS);
    });

    test("set the stack", async () => {
      expect((await probe("recurse 20")).end).toEqual({ kind: "signalled", signal: "SIGSEGV" });
      expect((await probe("recurse 20", { limits: { stackMiB: 64 } })).end).toEqual(SUCCESS);
    });

    test("leave no way to hold memory that they would not see", async () => {
      expect(`${(await probe("unseen-memory")).stdout}`).toMatch(/^(\w+ refused\n){4}$/);
    });

    test("keep a run on its CPUs, and only that run", async () => {
      const before = `${(await probe("widen")).stdout}`;
      const cpus = physicalCores().slice(0, 1);
      expect(`${(await probe("widen", { cpus })).stdout}`).toBe(`${cpus}\n`);
      expect(`${(await probe("widen")).stdout}`).toBe(before);
    });
  });

  describe("isolation", () => {
    test("hides the host's files and environment", async () => {
      const answers = folderWith({ "1.ans": "42" });
      const found = await printed(`ls -d /mounted/note ${answers} ${cacheRoot()}; env; cat /proc/*/environ`);
      expect(found).toMatch(/^\/mounted\/note\n/);
      for (const secret of [answers, cacheRoot(), "made-up-token"]) expect(found).not.toContain(secret);
    });

    test("cuts off the network", async () => {
      const server = createServer((client) => client.destroy()).listen(0, "127.0.0.1");
      await once(server, "listening");
      const outcome = await probe(`connect ${Object(server.address()).port}`);
      server.close();
      expect(`${outcome.stdout}`).toBe("connect refused\n");
    });

    test("allows writing only where and when asked", async () => {
      const attempt =
        "for f in new in/new in/old /tmp/new /dev/shm/new /mounted/new /mounted/note /new; do echo >$f && echo $f; done";
      const copyIn = [{ path: "in/old", bytes: Buffer.from("old") }];
      expect(await printed(attempt, { copyIn })).toBe("");
      expect(await printed(attempt, { copyIn, mayWriteFiles: true })).toBe(
        "new\nin/new\nin/old\n/tmp/new\n/dev/shm/new\n",
      );
    });

    test("has no other file system that a run could write to", async () => {
      const writable = await printed(
        "while read _ path _; do [ -d $path -a -w $path ] && echo $path; done </proc/mounts",
        { mayWriteFiles: true },
      );
      const others = writable.split("\n").filter((path) => !/^(\/work|\/tmp|\/dev(\/\w+)?|)$/.test(path));
      expect(others).toEqual([]);
    });

    test("keeps the input as it was", async () => {
      const stdinFile = join(folderWith({ in: "input\n" }), "in");
      expect(await printed("echo changed >/dev/stdin; cat", { stdinFile, mayWriteFiles: true })).toBe(
        "input\n",
      );
    });

    test("keeps the supervisor out of reach", async () => {
      expect(`${(await probe("supervisor")).stdout}`).toMatch(/^(\w+ refused\n){5}$/);
      await shell("kill -KILL 0");
      expect(await printed("grep CapEff /proc/self/status")).toMatch(/\s0+\n$/);
    });

    test("lets nothing outlive a run", async () => {
      const leave =
        "for d in /tmp /dev/shm /dev /dev/mqueue; do true >$d/trace; done; exec /mounted/probe leave-traces";
      expect((await shell(leave, { mayWriteFiles: true })).end).toEqual(SUCCESS);
      const look = "find /work /tmp -mindepth 1; find /dev -name trace; grep -l probe /proc/[0-9]*/comm";
      expect(await printed(`${look}; /mounted/probe read-note`)).toBe("note refused\n");
    });
  });

  describe("a pair", () => {
    let pair: SandboxPair;
    beforeAll(async () => {
      const second = [{ hostPath: folderWith({ answer: "42\n" }), path: "/secret" }];
      pair = await backend.startPair({ first: [], second });
    });
    afterAll(() => pair?.[Symbol.asyncDispose]());

    test("talks both ways, and each side has only its own mounts", async () => {
      const outcome = await pair.run(
        script("read n; echo $((n + 1)); cat /secret/answer"),
        script("cat /secret/answer; cat >&2"),
      );
      expect(`${outcome.second.stderr}`).toBe("43\n");
      expect(outcome.endedFirst).toBe("first");
    });

    test("tells who ended first, even when the other ends on seeing that", async () => {
      for (let round = 0; round < 20; round++) {
        const outcome = await pair.run(script("cat; exit 1"), script("exit 43"));
        expect(outcome).toMatchObject({ endedFirst: "second", second: { end: { code: 43 } } });
      }
    });

    test("passes on the end of an output that is closed by a side that goes on", async () => {
      const outcome = await pair.run(script("cat; echo last"), script("exec >&-; cat >&2"));
      expect(outcome).toMatchObject({ endedFirst: "first", first: { end: SUCCESS } });
      expect(`${outcome.second.stderr}`).toBe("last\n");
    });

    test("drops what is written to a side that has ended, and none of it reaches the next run", async () => {
      const outcome = await pair.run(script("cat; head -c 500000 /dev/urandom"), script("true"));
      expect(outcome.first.end).toEqual(SUCCESS);
      expect(`${(await pair.run(script("echo new"), script("cat >&2"))).second.stderr}`).toBe("new\n");
    });

    test("stops one side once the other has settled the matter", async () => {
      const outcome = await pair.run(script("sleep 60"), { ...script("exit 43"), stopsOther: () => true });
      expect(outcome).toMatchObject({ endedFirst: "second", first: { end: { signal: "SIGKILL" } } });
    });

    test("ends a deadlock at the wall limit", async () => {
      const outcome = await pair.run(script("cat", { limits: { wallMs: 100 } }), script("cat"));
      expect(outcome).toMatchObject({ endedFirst: "first", first: { end: { limit: "wall" } } });
    });

    test("recovers when one side could not be set up", async () => {
      const copyIn = [{ path: "data", hostPath: join(folderWith(), "absent") }];
      await expect(pair.run(script("cat"), script("cat", { copyIn }))).rejects.toThrow("ENOENT");
      expect((await pair.run(script("true"), script("cat"))).second.end).toEqual(SUCCESS);
    });
  });
}
