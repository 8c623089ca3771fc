// A shelf is a ref outside refs/heads whose tree only grows. Clones do not fetch it and GitHub's pages do not
// list it, but it keeps its files reachable, for exactly those who can read the repository.
import { SetupError } from "../input/setup-error.ts";
import type { CommittedFile } from "./blobs.ts";
import { git, type Repository, resolveCommit, tryGit } from "./git.ts";
import { type Clone, fetchCommits, pauseBeforeRetry, REFUSED_ACCESS, remoteRefs } from "./remote.ts";

/** In a `Clone`, the shelf is the remote's. */
export type Shelf = { repository: Repository | Clone; ref: string };

/** The shelf's newest commit, or null while it is empty. */
export async function shelfTip({ repository, ref }: Shelf): Promise<string | null> {
  if (!("url" in repository)) return resolveCommit(repository, ref);
  const tip = (await remoteRefs(repository, ref)).get(ref);
  if (tip) await fetchCommits(repository, [tip]);
  return tip ?? null;
}

const WRITE_ATTEMPTS = 10;

/** Adding the same files twice is the same as once. */
export async function addToShelf(
  shelf: Shelf,
  files: readonly CommittedFile[],
  subject: string,
): Promise<void> {
  const { repository, ref } = shelf;
  for (let attempt = 1; ; attempt++) {
    const parent = await shelfTip(shelf);
    const { ok, stderr } = await commitFiles(shelf, parent, files, subject);
    if (ok) return;
    if (attempt === WRITE_ATTEMPTS || REFUSED_ACCESS.test(stderr)) {
      throw new SetupError(
        `${ref} could not be written in ${"url" in repository ? repository.url : repository.path}: ${stderr}`,
      );
    }
    await pauseBeforeRetry(attempt);
  }
}

async function commitFiles(
  { repository, ref }: Shelf,
  parent: string | null,
  files: readonly CommittedFile[],
  subject: string,
): Promise<{ ok: boolean; stderr: string }> {
  const isRemote = "url" in repository;
  const data = (bytes: Buffer) => [Buffer.from(`data ${bytes.length}\n`), bytes, Buffer.from("\n")];
  const input = Buffer.concat([
    Buffer.from(`commit ${ref}\ncommitter forkjudge <forkjudge@forkjudge.invalid> now\n`),
    ...data(Buffer.from(subject)),
    Buffer.from(parent ? `from ${parent}\n` : ""),
    ...files.flatMap(({ path, bytes, isExecutable }) => [
      Buffer.from(`M ${isExecutable ? "755" : "644"} inline "${path.replace(/["\\]/g, "\\$&")}"\n`),
      ...data(bytes),
    ]),
  ]);
  // Without --force, fast-import refuses to move a ref that another writer has moved. A clone's copy is ours alone.
  const args = ["fast-import", "--quiet", "--date-format=now", ...(isRemote ? ["--force"] : [])];
  const imported = await tryGit(repository, args, { input });
  if (!imported.ok || !isRemote) return imported;
  const isUnchanged = parent !== null && !(await git(repository, ["diff-tree", "--no-renames", parent, ref]));
  return isUnchanged
    ? imported
    : tryGit(repository, ["push", "--quiet", "--no-thin", "origin", `${ref}:${ref}`]);
}
