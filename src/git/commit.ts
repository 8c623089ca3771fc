import { git, type Repository, tryGit } from "./git.ts";

/** Only a trusted commit's date means anything: whoever makes a commit chooses it. */
export async function committedAtOf(repository: Repository, sha: string): Promise<string> {
  const seconds = await git(repository, ["rev-list", "--max-count=1", "--timestamp", sha]);
  return new Date(Number.parseInt(seconds, 10) * 1000).toISOString();
}

export async function isAncestor(repository: Repository, older: string, newer: string): Promise<boolean> {
  return (await tryGit(repository, ["merge-base", "--is-ancestor", older, newer])).ok;
}
