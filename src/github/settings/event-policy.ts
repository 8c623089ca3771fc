import picomatch from "picomatch";
import * as z from "zod";
import { type Finding, readSetting, type Target } from "./setting.ts";

const Policy = z.object({
  id: z.int(),
  name: z.string(),
  enforcement: z.string(),
  conditions: z
    .object({
      workflow_path: z.object({ include: z.array(z.string()), exclude: z.array(z.string()) }).optional(),
    })
    .nullish(),
  rules: z
    .array(z.object({ parameters: z.object({ allowed_events: z.array(z.string()).optional() }).optional() }))
    .optional(),
});
type Policy = z.infer<typeof Policy>;

/** These take the workflow from the pull request, so a fork can send a job of its own to any runner. */
const FORK_EVENTS = ["pull_request", "pull_request_review", "pull_request_review_comment"];
const A_FORK_WORKFLOW = ".github/workflows/any-name-a-fork-likes.yml";
const PLACE = "Settings > Actions > Policies";

export async function checkEventPolicy(target: Target): Promise<Finding> {
  const policies = await activePolicies(target);
  for (const { path, events } of target.workflows) {
    const lists = allowListsFor(policies, path);
    // Without a policy of one's own, GitHub's default blocks this one event in public repositories.
    const isBlocked = (event: string) =>
      lists.length === 0
        ? event === "pull_request_target" && !target.isPrivate
        : lists.some((allowed) => !allowed.includes(event));
    const blocked = events.filter(isBlocked).join(", ");
    if (blocked) {
      const remedy = `Under ${PLACE}, allow ${events.join(", ")} for it.`;
      return { status: "fault", found: `${path} is blocked from running on ${blocked}.`, remedy };
    }
  }

  const lists = allowListsFor(policies, A_FORK_WORKFLOW);
  const open = FORK_EVENTS.filter((event) => lists.every((allowed) => allowed.includes(event)));
  const hasOwnRunners = target.workflows.some(({ runnerLabels }) => runnerLabels.length > 0);
  if (open.length === 0 || !hasOwnRunners)
    return { status: "ok", found: "The workflows' events are allowed." };
  return {
    status: "warning",
    found: `A pull request can bring its own workflow to your runner, through ${open.join(", ")}.`,
    remedy: `Under ${PLACE}, add a policy for all workflows that leaves those events out.`,
  };
}

async function activePolicies(target: Target): Promise<Policy[]> {
  const route = "/repos/{owner}/{repo}/actions/policies";
  const { policies } = await readSetting(target, route, z.object({ policies: z.array(Policy) }), {
    per_page: 100,
  });
  const active = policies.filter(({ enforcement }) => enforcement === "active");
  // A listing need not hold the rules.
  return Promise.all(
    active.map((policy) =>
      policy.rules ? policy : readSetting(target, `${route}/{policy_id}`, Policy, { policy_id: policy.id }),
    ),
  );
}

/** Policies stack: an event must be on every list. */
function allowListsFor(policies: readonly Policy[], path: string): string[][] {
  const matches = (pattern: string) => pattern === "~ALL" || picomatch.isMatch(path, pattern, { dot: true });
  return policies
    .filter(({ conditions }) => {
      const { include = [], exclude = [] } = conditions?.workflow_path ?? {};
      return (include.length === 0 || include.some(matches)) && !exclude.some(matches);
    })
    .flatMap(({ rules = [] }) =>
      rules.flatMap(({ parameters }) => (parameters?.allowed_events ? [parameters.allowed_events] : [])),
    );
}
