// What people do on GitHub. Each act changes the hosted repository and gives the event that it causes.
import type { Edits } from "./repository.ts";
import { addComment, type Hosted, type Pull, type User } from "./rest.ts";

export type Event = { name: string; repository: Hosted; payload: Record<string, unknown> };
export type PullEvent = Event & { pull: Pull };

type Timing = { at?: string };

const now = () => new Date().toISOString().replace(/\.\d+/, "");

export function openPull(
  repository: Hosted,
  user: User,
  edits: Edits,
  { at = now(), base = "main", isFork = true }: Timing & { base?: string; isFork?: boolean } = {},
): PullEvent {
  const number = repository.pulls.length + 1;
  const baseSha = repository.bare.git("rev-parse", base);
  const home = { id: repository.id, full_name: repository.name };
  const fork = { id: 1_000_000 + user.id, full_name: `${user.login}/fork` };
  repository.pulls.push({
    number,
    user,
    created_at: at,
    updated_at: at,
    head: { sha: baseSha, ref: `work-${number}`, repo: { ...(isFork ? fork : home), owner: user } },
    base: { sha: baseSha, ref: base, repo: home },
  });
  return pushTo(repository, number, edits, { at, action: "opened" });
}

export function pushTo(
  repository: Hosted,
  number: number,
  edits: Edits,
  { at = now(), action = "synchronize" }: Timing & { action?: string } = {},
): PullEvent {
  const live = repository.pulls[number - 1];
  if (!live) throw new Error(`There is no pull request ${number}.`);
  live.head.sha = repository.bare.commit(`refs/pull/${number}/head`, live.head.sha, edits);
  live.updated_at = at;
  repository.activity.unshift({ ref: `refs/heads/${live.head.ref}`, after: live.head.sha, timestamp: at });
  const pull = structuredClone(live);
  return { name: "pull_request_target", repository, pull, payload: { action, pull_request: pull } };
}

/** The `workflow_run` event that follows when a `pull_request` workflow has run for the push. */
export function relayed({ repository, pull }: PullEvent): Event {
  const workflow_run = {
    event: "pull_request",
    created_at: pull.updated_at,
    head_sha: pull.head.sha,
    head_branch: pull.head.ref,
    head_repository: pull.head.repo,
    pull_requests: [],
  };
  return { name: "workflow_run", repository, payload: { action: "completed", workflow_run } };
}

export function commentOn(repository: Hosted, number: number, user: User, body: string): Event {
  const comment = { ...addComment(repository, number, user, body), author_association: "CONTRIBUTOR" };
  const live = repository.pulls[number - 1];
  if (live) live.updated_at = now();
  const issue = { number, ...(live && { pull_request: {} }) };
  return { name: "issue_comment", repository, payload: { action: "created", issue, comment } };
}

export const dispatch = (repository: Hosted, sender: User): Event => ({
  name: "workflow_dispatch",
  repository,
  payload: { sender },
});

export const schedule = (repository: Hosted): Event => ({ name: "schedule", repository, payload: {} });

export function editDefaultBranch({ bare }: Hosted, edits: Edits): string {
  return bare.commit("refs/heads/main", bare.git("rev-parse", "main"), edits);
}
