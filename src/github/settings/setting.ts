import type * as z from "zod";
import { type GitHub, ownerAndRepo } from "../client.ts";
import { persist } from "../persist.ts";

/** `found` says how it is set, and `remedy` what to do unless that is fine. */
export type Finding =
  { status: "ok"; found: string } | { status: "warning" | "fault"; found: string; remedy: string };

/** The repository whose settings are read, and what its workflows need of them. */
export type Target = {
  github: GitHub;
  repository: string;
  isPrivate: boolean;
  isOrganization: boolean;
  workflows: readonly Workflow[];
  resultsBranch: string;
};

/** `runnerLabels` has a list for each job that asks for a self-hosted runner. */
export type Workflow = { path: string; events: readonly string[]; runnerLabels: readonly string[][] };

/** Some of these routes are newer than Octokit's own types, so each reply is checked against a schema. */
export async function readSetting<T>(
  { github, repository }: Pick<Target, "github" | "repository">,
  route: string,
  schema: z.ZodType<T>,
  parameters: Record<string, string | number> = {},
): Promise<T> {
  const { owner, repo } = ownerAndRepo(repository);
  const place = route.startsWith("/orgs/") ? { org: owner } : { owner, repo };
  const need = { doing: "read this setting", permission: "administration: read" };
  const { data } = await persist(github, need, () =>
    github.api.request(`GET ${route}`, { ...place, ...parameters }),
  );
  return schema.parse(data);
}
