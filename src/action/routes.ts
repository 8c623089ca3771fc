import { SetupError } from "../input/setup-error.ts";
import type { Flow } from "./flow.ts";
import { obeyCommand } from "./flows/command.ts";
import { pollStudents } from "./flows/poll.ts";
import { gradeDispatchedPush, gradeEventPush, gradeRelayedPush } from "./flows/pull-request.ts";
import { planRejudge, runRejudge } from "./flows/rejudge.ts";
import { buildSite } from "./flows/site.ts";
import type { Job } from "./job.ts";

/** Without `events`, a route takes any event. */
type Route = { events?: readonly string[]; when?: (job: Job) => unknown; flow: Flow };

/** The first row that fits is taken. */
const ROUTES: readonly Route[] = [
  { when: ({ inputs }) => inputs.mode === "site", flow: buildSite },
  { when: ({ inputs }) => inputs.mode === "plan", flow: planRejudge },
  { events: ["workflow_dispatch", "schedule"], when: ({ inputs }) => inputs.rejudge, flow: runRejudge },
  { events: ["pull_request_target", "pull_request"], flow: gradeEventPush },
  { events: ["workflow_run"], flow: gradeRelayedPush },
  { events: ["issue_comment"], flow: obeyCommand },
  { events: ["workflow_dispatch"], when: ({ inputs }) => inputs.command, flow: obeyCommand },
  { events: ["workflow_dispatch"], when: ({ inputs }) => inputs["pull-request"], flow: gradeDispatchedPush },
  {
    events: ["workflow_dispatch", "schedule"],
    when: ({ inputs }) => inputs["student-repositories"],
    flow: pollStudents,
  },
];

export function flowFor(job: Job): Flow {
  const { name } = job.event;
  const route = ROUTES.find(({ events, when }) => (events?.includes(name) ?? true) && (!when || when(job)));
  if (route) return route.flow;
  throw new SetupError(
    `There is nothing to do on a ${name} event with these inputs. Pull requests are graded on \`pull_request_target\`, or on \`workflow_dispatch\` with \`pull-request\`.`,
  );
}
