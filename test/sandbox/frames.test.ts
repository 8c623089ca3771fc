import fc from "fast-check";
import { expect, test } from "vitest";
import { type Frame, frameReader, TAGS } from "../../src/sandbox/frames.ts";
import { batchesOf } from "../../src/sandbox/request.ts";
import { script } from "./contract.ts";

test("a request's files arrive whole, however the stream is cut", () => {
  const files = fc.array(fc.uint8Array({ maxLength: 300 }), { maxLength: 5 });
  const property = fc.property(files, fc.integer({ min: 6, max: 400 }), (contents, batchBytes) => {
    const copyIn = contents.map((bytes, index) => ({ path: `${index}`, bytes }));
    const frames: Frame[] = [];
    const read = frameReader((frame) => frames.push(frame));
    for (const batch of batchesOf(script("true", { copyIn }), "/bin", Buffer.alloc(batchBytes))) {
      for (const part of [batch.subarray(0, 3), batch.subarray(3)]) read(Buffer.from(part));
    }
    const payloads = (kind: string) => frames.filter(({ tag }) => tag === kind).map(({ payload }) => payload);
    expect(payloads(TAGS.file).map(String)).toEqual(copyIn.map(({ path }) => path));
    expect(Buffer.concat(payloads(TAGS.bytes))).toEqual(Buffer.concat(contents));
    expect(frames.at(-1)?.tag).toBe(TAGS.run);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [{ copyIn: [{ path: "a/../../b", bytes: Buffer.alloc(0) }] }, "not a path inside"],
  [{ copyOut: [{ path: "/proc/1/environ", hostPath: "a" }] }, "not a path inside"],
  [{ env: { A: "1\0may_write" } }, "NUL"],
  [{ limits: { cpuMs: Number.NaN } }, "cpu_ms is NaN"],
])("a malformed request is refused: %j", (options, message) => {
  expect(() => [...batchesOf(script("true", options), "/bin", Buffer.alloc(999))]).toThrow(message);
});
