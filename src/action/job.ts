import { context } from "@actions/github";
import { defaults } from "@actions/github/lib/utils";
import * as z from "zod";
import { connectToGitHub, type GitHub } from "../github/client.ts";
import { SetupError } from "../input/setup-error.ts";
import { type Inputs, readInputs } from "./inputs.ts";
import { hideToken, log } from "./runner.ts";

/** What the runner tells this step. */
export type Job = {
  inputs: Inputs;
  event: { name: string; payload: unknown };
  /** The course's, as `owner/name`. */
  repository: string;
  runId: number;
  isRerun: boolean;
  isSharedRunner: boolean;
  connect(token: string): GitHub;
};

export function readJob(): Job {
  const inputs = readInputs();
  for (const token of [inputs.token, inputs["hidden-token"], inputs["student-token"]])
    if (token) hideToken(token);
  const { eventName, payload, repo, runId, runAttempt, apiUrl, serverUrl } = context;
  return {
    inputs,
    event: { name: eventName, payload },
    repository: `${repo.owner}/${repo.repo}`,
    runId,
    isRerun: runAttempt > 1,
    isSharedRunner: process.env.RUNNER_ENVIRONMENT === "github-hosted",
    connect: (token) =>
      connectToGitHub({ token, apiUrl, serverUrl, fetch: defaults.request?.fetch, onWait: log }),
  };
}

export function payloadOf<T>({ event }: Job, schema: z.ZodType<T>): T {
  const parsed = schema.safeParse(event.payload);
  if (parsed.success) return parsed.data;
  throw new SetupError(
    `The ${event.name} event is not one that can be graded:\n${z.prettifyError(parsed.error)}`,
  );
}

export const isCourseRepository = (job: Job, repository: string): boolean =>
  repository.toLowerCase() === job.repository.toLowerCase();

/** The job's own token reaches only the course's repository. */
export function gitHubFor(job: Job, repository: string): GitHub {
  if (isCourseRepository(job, repository)) return job.connect(job.inputs.token);
  // Records, logs and summaries would show a private repository's work to the world.
  if (!payloadOf(job, z.object({ repository: z.object({ private: z.boolean() }) })).repository.private) {
    throw new SetupError(
      `${job.repository} is public, so it may not grade other repositories. Make it private.`,
    );
  }
  const token = job.inputs["student-token"];
  if (!token)
    throw new SetupError(`\`student-token\` is empty, and ${repository} needs it. Check the secret's name.`);
  return job.connect(token);
}
