/** What the judge and native/supervisor say to each other. A frame is a tag, a 32-bit length and a payload. */
export const TAGS = {
  /** From the supervisor, once: it is confined and waiting. The payload is the sandbox's PATH. */
  ready: "Y",
  /** To the supervisor: the bytes that follow are standard input. */
  stdin: "I",
  /** Either way: a path in the work folder. A file's or a program's bytes follow. */
  folder: "D",
  file: "F",
  program: "P",
  bytes: "B",
  /** To the supervisor: the request's fields. The run starts. */
  run: "R",
  /** To the supervisor: kill the run, if it is still going. */
  stop: "S",
  /** From the supervisor: a run of a pair has ended, and now waits for its peer. The payload is as in `outcome`. */
  ended: "N",
  /** From the supervisor, after a run. */
  stdout: "O",
  stderr: "E",
  handshakeReply: "H",
  /** The files that follow belong to the next entry of `copyOut`. */
  copyOut: "C",
  /** The last frame of a run, as JSON. */
  outcome: "Z",
} as const;

export type Frame = { tag: string; payload: Buffer };

export const HEADER_BYTES = 5;

export function writeHeader(target: Buffer, offset: number, tag: string, length: number): void {
  target[offset] = tag.charCodeAt(0);
  target.writeUInt32LE(length, offset + 1);
}

/** Returns a function that takes a stream's chunks, however they are cut, and calls `onFrame` for each frame. */
export function frameReader(onFrame: (frame: Frame) => void): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let missingBytes = HEADER_BYTES;
  return (chunk) => {
    chunks.push(chunk);
    missingBytes -= chunk.length;
    if (missingBytes > 0) return;
    let rest = chunks.length === 1 ? chunk : Buffer.concat(chunks);
    for (;;) {
      const frameBytes = HEADER_BYTES + (rest.length < HEADER_BYTES ? 0 : rest.readUInt32LE(1));
      missingBytes = frameBytes - rest.length;
      if (missingBytes > 0) break;
      onFrame({
        tag: String.fromCharCode(rest.readUInt8(0)),
        payload: rest.subarray(HEADER_BYTES, frameBytes),
      });
      rest = rest.subarray(frameBytes);
    }
    chunks = rest.length > 0 ? [rest] : [];
  };
}
