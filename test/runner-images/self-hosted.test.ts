import { once } from "node:events";
import { copyFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { userInfo } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../src/host/package-path.ts";
import { folderWith } from "../support/folders.ts";

const HOOK = packagePath("runner-images", "self-hosted", "job-started.sh");

describe("the job-started hook", () => {
  // A shell under the worker's name. Like the real one, it goes on to a step marked `if: always()` after a failure.
  const worker = join(folderWith(), "Runner.Worker");
  copyFileSync("/bin/sh", worker);
  const WORKFLOW = "Uni/Course/.github/workflows/forkjudge.yml";
  const job = (env: Record<string, string>) =>
    execa(worker, ["-c", 'bash -e "$0"; echo "next step, after $?"', HOOK], {
      env: {
        FORKJUDGE_REPOSITORY: "uni/course",
        GITHUB_EVENT_NAME: "pull_request_target",
        GITHUB_WORKFLOW_REF: `${WORKFLOW}@refs/heads/main`,
        ...env,
      },
      reject: false,
    });

  test.each<Record<string, string>>([
    {},
    { GITHUB_EVENT_NAME: "workflow_run" },
    {
      GITHUB_EVENT_NAME: "issue_comment",
      FORKJUDGE_BRANCH: "2027",
      GITHUB_WORKFLOW_REF: `${WORKFLOW}@refs/heads/2027`,
    },
  ])("lets the course's own workflow run: %j", async (env) => {
    expect((await job(env)).stdout).toBe("next step, after 0");
  });

  test.each<Record<string, string>>([
    { GITHUB_EVENT_NAME: "pull_request" },
    { GITHUB_EVENT_NAME: "pull_request_review" },
    { GITHUB_WORKFLOW_REF: `${WORKFLOW}@refs/pull/7/merge` },
    { GITHUB_WORKFLOW_REF: `${WORKFLOW}@refs/heads/main2` },
    { GITHUB_WORKFLOW_REF: `${WORKFLOW}@refs/heads/mine@refs/heads/main` },
    { GITHUB_WORKFLOW_REF: "uni/course-fork/.github/workflows/a.yml@refs/heads/main" },
    { GITHUB_WORKFLOW_REF: "" },
    { FORKJUDGE_REPOSITORY: "" },
  ])("ends the worker before any other step: %j", async (env) => {
    const { stdout, signal } = await job(env);
    expect(stdout).toMatch(/^::error::This runner takes only.*$/);
    expect(signal).toBe("SIGKILL");
  });
});

describe("run-one-job.sh", () => {
  async function runAgainst(status: number, reply: object) {
    const requests: object[] = [];
    const server = createServer(async (request, response) => {
      const { method, url, headers } = request;
      requests.push({ method, url, authorization: headers.authorization, body: await json(request) });
      response.writeHead(status).end(JSON.stringify(reply, null, 2));
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const machine = folderWith({
      token: "\ufeffmade-up-token\r\n",
      "runner/run.sh": "#!/bin/sh\nenv; echo >left\n",
    });
    const env = {
      PATH: process.env.PATH,
      TMPDIR: folderWith(),
      GITHUB_API_URL: `http://127.0.0.1:${Object(server.address()).port}`,
      FORKJUDGE_REPOSITORY: "uni/course",
      FORKJUDGE_TOKEN_FILE: join(machine, "token"),
      FORKJUDGE_RUNNER_FILES: join(machine, "runner"),
      FORKJUDGE_RUNNER_USER: process.getuid?.() === 0 ? "nobody" : userInfo().username,
    };
    await execa`chmod 755 ${env.TMPDIR}`;
    const script = packagePath("runner-images", "self-hosted", "run-one-job.sh");
    const outcome = await execa("bash", [script], { env, extendEnv: false, reject: false });
    server.close();
    expect([...readdirSync(env.TMPDIR), ...readdirSync(env.FORKJUDGE_RUNNER_FILES)]).toEqual(["run.sh"]);
    return { ...outcome, requests };
  }

  test("registers a runner for one job, with the hook and without the token, and leaves nothing", async () => {
    const { stdout, exitCode, requests } = await runAgainst(201, {
      runner: {},
      encoded_jit_config: "eyJhIjox+/==",
    });
    expect(requests).toMatchObject([
      {
        method: "POST",
        url: "/repos/uni/course/actions/runners/generate-jitconfig",
        authorization: "Bearer made-up-token",
        body: { name: expect.any(String), runner_group_id: 1, labels: ["self-hosted", "linux", "forkjudge"] },
      },
    ]);
    expect(stdout).toContain("ACTIONS_RUNNER_INPUT_JITCONFIG=eyJhIjox+/==");
    expect(stdout).toContain(`ACTIONS_RUNNER_HOOK_JOB_STARTED=${HOOK}`);
    expect(stdout).not.toContain("made-up-token");
    expect(exitCode).toBe(0);
  });

  test("says which permission is needed when GitHub refuses", async () => {
    const { stdout, stderr, exitCode } = await runAgainst(403, { message: "Resource not accessible" });
    expect(stderr).toMatch(/Administration: write.*Resource not accessible/s);
    expect([stdout, exitCode]).toEqual(["", 1]);
  });
});
