// The one place where bytes that people saved become text. Test data never comes through here.
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { hasCode, SetupError } from "./setup-error.ts";
import { formatBytes } from "./size.ts";

export function readText(path: string, maxBytes: number, shownAs = path): string {
  return decodeKnownText(readBytes(path, maxBytes, shownAs), shownAs);
}

/** For names and titles, which must not come out garbled. A source file can live with a garbled comment. */
export function decodeKnownText(bytes: Uint8Array, file: string): string {
  const text = decodeText(bytes, file);
  if (encodingOf(bytes) !== "windows-1252") return text;
  // Western text has its accents in ones and twos. Other alphabets, and UTF-8 with a stray byte, look otherwise.
  const foreign = /[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]/;
  const lines = Buffer.from(bytes).toString("latin1").split("\n");
  const line = 1 + lines.findIndex((each) => foreign.test(each.replace(/(^|\s)#.*/s, "")));
  if (line === 0) return text;
  throw new SetupError(
    `${file}:${line}: this text is not all UTF-8, and its encoding cannot be told. Save the file as UTF-8.`,
  );
}

/** The size is checked first, so that a huge file is refused without being read. */
export function readBytes(path: string, maxBytes: number, shownAs = path): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new SetupError(`${shownAs} is a folder, but a file is needed here.`);
    requireSize(shownAs, stats.size, maxBytes);
    return readFileSync(path);
  } catch (cause) {
    if (hasCode(cause, "ENOENT", "ENOTDIR")) {
      throw new SetupError(`${shownAs} does not exist. Check the path.`, { cause });
    }
    if (hasCode(cause, "EACCES")) {
      throw new SetupError(`${shownAs} cannot be read by this user. Check its permissions.`, { cause });
    }
    throw cause;
  }
}

export function requireSize(file: string, sizeBytes: number, maxBytes: number): void {
  if (sizeBytes <= maxBytes) return;
  const sizes = `${formatBytes(sizeBytes)}, and the limit is ${formatBytes(maxBytes)}`;
  throw new SetupError(`${file} is ${sizes}. Make it smaller.`);
}

/** UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark, as text with LF line ends. */
export function decodeText(bytes: Uint8Array, file: string): string {
  refuseLfsPointer(bytes, file);
  const decoder = new TextDecoder(encodingOf(bytes));
  // Unless it is streaming, Node 20.20 reads Windows-1252 as Latin-1, which lacks dashes, curly quotes and €.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  return text.replace(/^\uFEFF+/, "").replace(/\r+\n|\r/g, "\n");
}

const LFS_POINTER = "version https://git-lfs.github.com/spec/v1";

/** `bytes` need only be the start of the file. */
export function refuseLfsPointer(bytes: Uint8Array, file: string): void {
  if (Buffer.from(bytes.subarray(0, LFS_POINTER.length)).toString("latin1") !== LFS_POINTER) return;
  throw new SetupError(
    `${file} is a Git LFS pointer, not the file itself. Run \`git lfs pull\`, or install git-lfs on the runner.`,
  );
}

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Unmarked UTF-16 gives itself away: in mostly-ASCII text every other byte is zero.
  const start = bytes.subarray(0, 512);
  const zerosAt = (parity: number) =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > start.length / 4) return "utf-16le";
  if (zerosAt(0) > start.length / 4) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}
