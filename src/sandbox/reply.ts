import { closeSync, mkdirSync, openSync, writeSync } from "node:fs";
import { constants } from "node:os";
import { dirname, join, posix } from "node:path";
import { type Frame, TAGS } from "./frames.ts";
import { DEFAULT_CAPTURE_BYTES, type SupervisedRequest } from "./request.ts";
import type { RunEnd, RunOutcome, RunRequest } from "./sandbox.ts";

/** `endedNs` is on the host's monotonic clock. A sandbox that a run has marked for good is not reusable. */
export type Reply = { outcome: RunOutcome; endedNs: number; isReusable: boolean };

/** As `send_outcome` in native/supervisor/main.c writes it. */
type Report = {
  exceeded: Extract<RunEnd, { kind: "exceeded" }>["limit"] | "";
  startError: string;
  code: number;
  signal: number;
  wallNs: number;
  endedNs: number;
  cpuNs: number;
  peakMemoryBytes: number;
  handshakeNs: number;
  isReusable: boolean;
};

/** Takes the frames that follow a run, writing files as they arrive. `take` returns the reply with the last one. */
export function replyReader(
  request: SupervisedRequest,
): Disposable & { take(frame: Frame): Reply | undefined } {
  const stdout: Buffer[] = [];
  let stdoutRoom = request.captureBytes ?? DEFAULT_CAPTURE_BYTES;
  const stderr: Buffer[] = [];
  const handshakeReply: Buffer[] = [];
  let copyOutIndex = -1;
  // Standard output comes before any copied file, so one file is open at a time.
  let file = request.stdoutFile === undefined ? undefined : openSync(request.stdoutFile, "w");

  function closeFile() {
    const open = file;
    file = undefined;
    if (open !== undefined) closeSync(open);
  }

  function append(bytes: Buffer) {
    for (let done = 0; file !== undefined && done < bytes.length; ) done += writeSync(file, bytes, done);
  }

  function hostPathOf(payload: Buffer): string {
    const entry = request.copyOut?.[copyOutIndex];
    const below = entry && posix.relative(`/${entry.path}`, `/${payload}`);
    if (!entry || below === undefined || /^\.\.(\/|$)/.test(below))
      throw new Error("The sandbox sent a stray file");
    return join(entry.hostPath, below);
  }

  function take({ tag, payload }: Frame): Reply | undefined {
    switch (tag) {
      case TAGS.stdout:
        if (stdoutRoom > 0) stdout.push(payload.subarray(0, stdoutRoom));
        stdoutRoom -= payload.length;
        append(payload);
        return;
      case TAGS.stderr:
        stderr.push(payload);
        return;
      case TAGS.handshakeReply:
        handshakeReply.push(payload);
        return;
      case TAGS.copyOut:
        copyOutIndex += 1;
        return;
      case TAGS.folder:
        mkdirSync(hostPathOf(payload), { recursive: true });
        return;
      case TAGS.file:
      case TAGS.program:
        closeFile();
        mkdirSync(dirname(hostPathOf(payload)), { recursive: true });
        file = openSync(hostPathOf(payload), "w", tag === TAGS.program ? 0o755 : 0o644);
        return;
      case TAGS.bytes:
        append(payload);
        return;
      case TAGS.ended:
        request.peer?.onEnd(endOf(JSON.parse(payload.toString()), request));
        return;
      case TAGS.outcome: {
        closeFile();
        const report: Report = JSON.parse(payload.toString());
        const outcome = {
          end: endOf(report, request),
          wallMs: report.wallNs / 1e6,
          cpuMs: report.cpuNs / 1e6,
          peakMemoryMiB: report.peakMemoryBytes / 2 ** 20,
          stdout: Buffer.concat(stdout),
          stderr: Buffer.concat(stderr),
          handshake:
            report.handshakeNs < 0
              ? null
              : { elapsedMs: report.handshakeNs / 1e6, reply: Buffer.concat(handshakeReply) },
        };
        return { outcome, endedNs: report.endedNs, isReusable: report.isReusable };
      }
      default:
        throw new Error(`The sandbox sent a frame of unknown kind ${JSON.stringify(tag)}`);
    }
  }

  return { take, [Symbol.dispose]: closeFile };
}

function endOf(report: Report, request: RunRequest): RunEnd {
  if (report.startError)
    return { kind: "not-started", reason: `${request.command[0]}: ${report.startError}` };

  if (report.exceeded) return { kind: "exceeded", limit: report.exceeded };
  if (report.signal === 0) return { kind: "exited", code: report.code };
  const name = Object.entries(constants.signals).find(([, number]) => number === report.signal)?.[0];
  return { kind: "signalled", signal: name ?? `signal ${report.signal}` };
}
