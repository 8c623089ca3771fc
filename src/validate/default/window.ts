import { closeSync, openSync, readSync } from "node:fs";

/** A file's path, or bytes that are in memory already. */
export type ByteSource = string | Uint8Array;

/** What `peek` gives after the last byte. */
export const END = 256;

/** The format has exactly six whitespace bytes. Indexed by byte, or by END. */
export const IS_SPACE = Uint8Array.from({ length: END + 1 }, (_, byte) =>
  Number(byte === 0x20 || (byte >= 0x09 && byte <= 0x0d)),
);

const WINDOW_BYTES = 128 * 1024;
/** Allocating a window for each of a thousand small cases would cost more than comparing them. */
const spareWindows: Uint8Array[] = [];

/** A view that slides over a source. `bytes` from `position` to `end` are the next ones. */
export class ByteWindow {
  readonly bytes: Uint8Array;
  position = 0;
  end = 0;
  /** Where the token that was last scanned stops. */
  tokenEnd = 0;
  private bytesDropped = 0;
  private hasMore = false;
  private readonly descriptor: number | null = null;

  constructor(source: ByteSource) {
    if (typeof source === "string") {
      this.descriptor = openSync(source, "r");
      this.bytes = spareWindows.pop() ?? Buffer.allocUnsafe(WINDOW_BYTES);
      this.hasMore = true;
    } else {
      this.bytes = source;
      this.end = source.length;
    }
  }

  /** From the start of the source. */
  get offset(): number {
    return this.bytesDropped + this.position;
  }

  peek(): number {
    if (this.position === this.end) this.refill();
    return this.position < this.end ? (this.bytes[this.position] ?? END) : END;
  }

  skipSpace(): void {
    while (IS_SPACE[this.peek()]) this.position++;
  }

  /** Whether fewer than `count` bytes are in view although the source has more. */
  isLow(count: number): boolean {
    return this.hasMore && this.end - this.position < count;
  }

  refill(): void {
    if (!this.hasMore || this.descriptor === null) return;
    this.bytes.copyWithin(0, this.position, this.end);
    this.bytesDropped += this.position;
    this.end -= this.position;
    this.position = 0;
    while (this.hasMore && this.end < WINDOW_BYTES) {
      const count = readSync(this.descriptor, this.bytes, this.end, WINDOW_BYTES - this.end, null);
      this.end += count;
      this.hasMore = count > 0;
    }
  }

  [Symbol.dispose](): void {
    if (this.descriptor === null) return;
    closeSync(this.descriptor);
    spareWindows.push(this.bytes);
  }
}
