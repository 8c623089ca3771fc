import { exitOnSignals } from "../host/cleanup.ts";
import { messageOf, SetupError } from "../input/setup-error.ts";
import { EXIT_STATUS } from "../result/exit-status.ts";
import { readJob } from "./job.ts";
import { flowFor } from "./routes.ts";
import { addToSummary, fail } from "./runner.ts";
import { openWorkspace } from "./workspace.ts";

exitOnSignals();
try {
  const job = readJob();
  await flowFor(job)(openWorkspace(job));
} catch (error) {
  const isExpected = error instanceof SetupError || !(error instanceof Error);
  fail(isExpected ? messageOf(error) : `Internal error: ${error.stack}`, EXIT_STATUS.notJudged);
  addToSummary("Judge error: this does not count against the student", messageOf(error));
}
