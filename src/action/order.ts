// Who gave a command, about what, and whether they may. Both jobs work this out from their own event.
import * as z from "zod";
import type { Course, CourseProblem } from "../course/course.ts";
import { isStaff, teamOf } from "../course/people.ts";
import type { PullRequest } from "../github/client.ts";
import { type Push, Time, User } from "../github/pushes.ts";
import { suggestName } from "../input/suggest.ts";
import { type Command, isCommand, RefusedCommand, VERBS } from "./command.ts";
import { dispatchedPullRequest } from "./dispatch.ts";
import { type Job, payloadOf } from "./job.ts";

/** A command as it was given. `id` stays the same when the job is run again. */
export type Order = {
  id: string;
  text: string;
  pullRequest: PullRequest;
  by: z.infer<typeof User>;
  at: string;
  /** Whether GitHub vouches that they could change course.yaml, and so make themselves staff. */
  canWrite: boolean;
};

const CommentEvent = z.object({
  action: z.string(),
  issue: z.object({ number: z.int(), pull_request: z.unknown().optional() }),
  comment: z.object({
    id: z.int(),
    body: z.string(),
    user: User,
    created_at: Time,
    author_association: z.string().optional(),
  }),
});

/** Null when the event holds no command. An edited comment is none, since whoever may edit it need not be its author. */
export function orderOf(job: Job): Order | null {
  if (job.event.name === "workflow_dispatch") {
    return {
      id: `run-${job.runId}`,
      text: job.inputs.command ?? "",
      pullRequest: dispatchedPullRequest(job),
      by: payloadOf(job, z.object({ sender: User })).sender,
      at: new Date().toISOString(),
      canWrite: true,
    };
  }
  const { action, issue, comment } = payloadOf(job, CommentEvent);
  if (action !== "created" || !issue.pull_request || !isCommand(comment.body)) return null;
  return {
    id: `comment-${comment.id}`,
    text: comment.body,
    pullRequest: { repository: job.repository, number: issue.number },
    by: comment.user,
    at: comment.created_at,
    // Students are often members or collaborators, so those two prove nothing.
    canWrite: comment.author_association === "OWNER",
  };
}

export function requireRight(
  course: Course,
  { by, canWrite }: Order,
  { verb }: Command,
  { author }: Push,
): void {
  if (canWrite || isStaff(course, [by.login])) return;
  if (VERBS[verb].who === "staff") {
    throw new RefusedCommand(
      `Only the staff listed in course.yaml can use ${verb}, and ${by.login} is not one.`,
    );
  }
  const team = teamOf(course, [author.login]);
  if (by.id === author.id || (team !== null && team === teamOf(course, [by.login]))) return;
  throw new RefusedCommand(`Only ${author.login}, their team and the staff can use ${verb} here.`);
}

export function problemNamed({ problems }: Course, typed: string): CourseProblem {
  const problem =
    problems.find(({ name }) => name === typed) ??
    problems.find(({ name }) => name.toLowerCase() === typed.normalize().toLowerCase());
  if (problem) return problem;
  const guess = suggestName(
    typed,
    problems.map(({ name }) => name),
  );
  throw new RefusedCommand(`There is no problem called ${typed}. ${guess} A reason goes after a colon.`);
}
