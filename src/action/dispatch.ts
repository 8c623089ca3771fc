import type { PullRequest } from "../github/client.ts";
import { SetupError } from "../input/setup-error.ts";
import type { Job } from "./job.ts";

/** The `pull-request` input, which is `12`, `#12` or `owner/name#12`. */
export function dispatchedPullRequest({ inputs, repository }: Job): PullRequest {
  const typed = inputs["pull-request"];
  if (!typed) throw new SetupError("The input `pull-request` is empty. Give the number of the one to grade.");
  const [number, named] = typed.split("#").reverse();
  return { repository: named || repository, number: Number(number) };
}
