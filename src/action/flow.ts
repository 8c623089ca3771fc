import type * as z from "zod";
import { readHandoffs, writeHandoff } from "./handoff.ts";
import type { Workspace } from "./workspace.ts";

/** Something that the Action does, in whichever mode the job asks for. */
export type Flow = (workspace: Workspace) => Promise<void>;

export type Halves<T> = {
  /** Checks what arrives in the publish job. */
  findings: z.ZodType<T>;
  /** May run student code. Writes nothing to GitHub. */
  judge(workspace: Workspace): Promise<T>;
  /** May write. Gets what each judge job found, newest first: nothing, when none finished. */
  publish(workspace: Workspace, findings: readonly T[]): Promise<void>;
};

export function inTwoHalves<T>({ findings, judge, publish }: Halves<T>): Flow {
  return async (workspace) => {
    const { job } = workspace;
    if (job.inputs.mode === "judge") return writeHandoff(job, await judge(workspace));
    if (job.inputs.mode === "publish") return publish(workspace, readHandoffs(job, findings));
    let found: T[] = [];
    try {
      found = [await judge(workspace)];
    } finally {
      // As `if: always()` does for two jobs: a failure is reported on the pull request too.
      await publish(workspace, found);
    }
  };
}
