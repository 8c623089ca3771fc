import type { IncomingMessage, ServerResponse } from "node:http";
import { gunzipSync } from "node:zlib";
import { execa } from "execa";

export type GitService = "upload-pack" | "receive-pack";

/** Git's smart HTTP protocol, answered by git itself. */
export async function serveGit(
  path: string,
  service: GitService,
  { request, body, response }: { request: IncomingMessage; body: Buffer; response: ServerResponse },
): Promise<void> {
  const isGreeting = request.method === "GET";
  const args = [service, "--stateless-rpc", ...(isGreeting ? ["--advertise-refs"] : []), path];
  const { stdout } = await execa("git", args, {
    input: request.headers["content-encoding"] === "gzip" ? gunzipSync(body) : body,
    env: { GIT_PROTOCOL: String(request.headers["git-protocol"] ?? "") },
    encoding: "buffer",
    stripFinalNewline: false,
    reject: false,
  });
  const kind = isGreeting ? "advertisement" : "result";
  response.writeHead(200, { "content-type": `application/x-git-${service}-${kind}` });
  const greeting = `# service=git-${service}\n`;
  if (isGreeting) response.write(`${(greeting.length + 4).toString(16).padStart(4, "0")}${greeting}0000`);
  response.end(stdout);
}
