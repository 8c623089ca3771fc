import type { TreeEntry } from "../git/blobs.ts";
import type { Entrant } from "./accounts.ts";
import type { Branch } from "./branch.ts";
import { digestRecord, type RecordDigest } from "./digest.ts";
import { accountFolderOf, accountPrefixOf } from "./layout.ts";

/** Reads the results branch at one commit. */
export type Snapshot = {
  /** Lists and reads in one go, so that later calls on the same files cost no process and no round trip. */
  preload(folders: readonly string[], isWanted: (path: string) => boolean): Promise<void>;
  list(path: string): Promise<TreeEntry[]>;
  text(path: string): Promise<string | undefined>;
  /** In batches, so that a whole course is never in memory as text. */
  texts(entries: readonly TreeEntry[]): AsyncIterable<{ path: string; text: string }[]>;
  recordsIn(folder: string): Promise<RecordDigest[]>;
  recordsOf(problem: string, entrant: Pick<Entrant, "accountKeys">): Promise<RecordDigest[]>;
  /** Files below records/ that were met and are no records. */
  unreadable: Set<string>;
};

const FILES_PER_BATCH = 1000;

export function snapshotOf(branch: Branch, commit: string | null): Snapshot {
  const listings: { folders: readonly string[]; entries: TreeEntry[] }[] = [];
  const preloaded = new Map<string, string>();
  const unreadable = new Set<string>();
  const isWithin = (path: string, folder: string) => path === folder || path.startsWith(`${folder}/`);

  async function list(path: string): Promise<TreeEntry[]> {
    const known = listings.find(({ folders }) => folders.some((folder) => isWithin(path, folder)));
    if (known) return known.entries.filter((entry) => isWithin(entry.path, path));
    const entries = await branch.list(commit, [path]);
    listings.push({ folders: [path], entries });
    return entries;
  }

  async function readBatch(entries: readonly TreeEntry[]) {
    const missing = entries.filter(({ id }) => !preloaded.has(id));
    const blobs = await branch.read(missing);
    const read = new Map(missing.map(({ id }, index) => [id, blobs[index]]));
    return entries.map(({ id, path }) => ({ id, path, text: preloaded.get(id) ?? String(read.get(id)) }));
  }

  async function* texts(entries: readonly TreeEntry[]) {
    await branch.fetch(entries.filter(({ id }) => !preloaded.has(id)));
    const batchAt = (start: number) => readBatch(entries.slice(start, start + FILES_PER_BATCH));
    for (let start = 0; start < entries.length; start += FILES_PER_BATCH) yield await batchAt(start);
  }

  async function digestAll(entries: readonly TreeEntry[]): Promise<RecordDigest[]> {
    const records: RecordDigest[] = [];
    for await (const batch of texts(entries.filter(({ path }) => path.endsWith(".json")))) {
      for (const { path, text } of batch) {
        const record = digestRecord(path, text);
        if (record) records.push(record);
        else unreadable.add(path);
      }
    }
    return records;
  }

  return {
    async preload(folders, isWanted) {
      const entries = await branch.list(commit, folders);
      listings.push({ folders, entries });
      for await (const batch of texts(entries.filter(({ path }) => isWanted(path)))) {
        for (const { id, text } of batch) preloaded.set(id, text);
      }
    },
    list,
    async text(path) {
      for await (const [file] of texts(await list(path))) return file?.text;
      return undefined;
    },
    texts,
    recordsIn: async (folder) => digestAll(await list(folder)),
    async recordsOf(problem, { accountKeys }) {
      const entries: TreeEntry[] = [];
      for (const key of accountKeys) {
        const prefix = accountPrefixOf(problem, key);
        entries.push(
          ...(await list(accountFolderOf(problem, key))).filter(({ path }) => path.startsWith(prefix)),
        );
      }
      return digestAll(entries);
    },
    unreadable,
  };
}
