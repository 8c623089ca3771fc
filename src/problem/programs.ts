import { statSync } from "node:fs";
import { MIB } from "../input/size.ts";
import { decodeText, readBytes, refuseLfsPointer, requireSize } from "../input/text.ts";
import { baseNameOf, byName, filesBelow } from "./names.ts";
import type { PackageProgram, SourceFile } from "./problem.ts";

export const MAX_PROGRAM_BYTES = 64 * MIB;

const SOURCE_NAME =
  /\.(c|cc|cpp|cxx|c\+\+|h|hh|hpp|hxx|inc|py|py3|java|kt|rs|go|js|ts|cs|hs|rb|php|sh|ctd|viva|md|tex|yaml)$|(^|\/)(build|run)$/i;

/** Changes a program's bytes as they are read. */
export type Substitution = (bytes: Buffer) => Buffer;

/** The program that is the file or the folder `name`. */
export function programAt(
  files: ReadonlyMap<string, string>,
  name: string,
  substitute?: Substitution,
): PackageProgram {
  const list = () => {
    const path = files.get(name);
    return path === undefined ? filesBelow(files, name) : new Map([[baseNameOf(name), path]]);
  };
  return programOf(name, list, substitute);
}

/** `list` gives its files, by their paths in the program. Nothing is read until it is needed, and then only once. */
export function programOf(
  name: string,
  list: () => ReadonlyMap<string, string>,
  substitute: Substitution = (bytes) => bytes,
): PackageProgram {
  const read = () => {
    let totalBytes = 0;
    return [...list()]
      .sort(([a], [b]) => byName(a, b))
      .map(([path, hostPath]): SourceFile => {
        const shownAs = baseNameOf(name) === path ? name : `${path} of ${name}`;
        const bytes = substitute(readSource(path, hostPath, shownAs));
        totalBytes += bytes.length;
        requireSize(name, totalBytes, MAX_PROGRAM_BYTES);
        // Archives and Windows lose the mode of the two scripts that must be executable.
        const isExecutable = path === "build" || path === "run" || (statSync(hostPath).mode & 0o100) !== 0;
        return { path, bytes, isExecutable };
      });
  };
  let sources: SourceFile[] | undefined;
  return {
    name,
    readSources() {
      sources ??= read();
      return [...sources];
    },
  };
}

export const isSourceName = (name: string): boolean => SOURCE_NAME.test(name);

export function readSource(name: string, hostPath: string, shownAs = name): Buffer {
  const bytes = readBytes(hostPath, MAX_PROGRAM_BYTES, shownAs);
  refuseLfsPointer(bytes, shownAs);
  return isSourceName(name) ? cleanSource(bytes, shownAs) : bytes;
}

/** Undoes what Windows does to text. Other bytes stay, since a program may print its Latin-1 literals. */
function cleanSource(bytes: Buffer, file: string): Buffer {
  const isMarked = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(bytes.toString("latin1", 0, 3));
  const isUnmarkedUtf16 = bytes.length >= 2 && (bytes[0] === 0) !== (bytes[1] === 0);
  if (isMarked || isUnmarkedUtf16) return Buffer.from(decodeText(bytes, file));
  // A `run` may be a compiled program, whose bytes are not ours to touch.
  if (!bytes.includes("\r") || bytes.includes(0)) return bytes;
  return Buffer.from(bytes.toString("latin1").replace(/\r\r?\n|\r/g, "\n"), "latin1");
}
