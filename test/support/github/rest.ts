import type { BareRepository } from "./repository.ts";

export type User = { id: number; login: string };
export type Comment = { id: number; issue: number; user: User; body: string; created_at: string };

export type Pull = {
  number: number;
  user: User;
  created_at: string;
  updated_at: string;
  head: { sha: string; ref: string; repo: { id: number; full_name: string; owner: User } };
  base: { sha: string; ref: string; repo: { id: number; full_name: string } };
};

export type Hosted = {
  id: number;
  name: string;
  isPrivate: boolean;
  bare: BareRepository;
  pulls: Pull[];
  comments: Comment[];
  /** Newest first. */
  activity: { ref: string; after: string; timestamp: string }[];
};

export type Access = "read" | "write";
export type Grant = { user: User; repositories: string[]; contents?: Access; pulls?: Access };

export type Call = { method: string; url: URL; body: { body?: string } | undefined; token: string };
export type Reply = { status: number; body?: unknown; headers?: Record<string, string> };

export const NOT_FOUND: Reply = { status: 404, body: { message: "Not Found" } };
const MAX_BODY_CHARS = 65_536;

let lastCommentId = 1000;

export function addComment(hosted: Hosted, issue: number, user: User, body: string): Comment {
  const comment = { id: ++lastCommentId, issue, user, body, created_at: new Date().toISOString() };
  hosted.comments.push(comment);
  return comment;
}

/** The endpoints that the Action uses. `route` is the path below `/repos/{owner}/{repo}`. */
export function answer(hosted: Hosted, grant: Grant, route: string, call: Call): Reply {
  const { method, url } = call;
  if (route === "/activity") {
    return pageOf(
      url,
      hosted.activity.filter(({ ref }) => ref === url.searchParams.get("ref")),
    );
  }
  if (grant.pulls !== "write" && (method !== "GET" || !grant.pulls)) {
    return { status: 403, body: { message: "Resource not accessible by integration" } };
  }
  const text = call.body?.body ?? "";
  if (text.length > MAX_BODY_CHARS) return { status: 422, body: { message: "Body is too long" } };

  const number = Number(/\d+/.exec(route)?.[0]);
  const pull = hosted.pulls.find((each) => each.number === number);
  const comment = hosted.comments.find((each) => each.id === number);
  switch (`${method} ${route.replace(/\d+/, "N")}`) {
    case "GET /pulls": {
      const head = url.searchParams.get("head");
      const matching = hosted.pulls.filter(
        (each) => `${each.head.repo.owner.login}:${each.head.ref}` === head,
      );
      return pageOf(url, matching.reverse());
    }
    case "GET /pulls/N":
      return pull ? { status: 200, body: pull } : NOT_FOUND;
    case "GET /issues/N/comments":
      return pageOf(
        url,
        hosted.comments.filter(({ issue }) => issue === number),
      );
    case "POST /issues/N/comments":
      return pull ? { status: 201, body: addComment(hosted, number, grant.user, text) } : NOT_FOUND;
    case "PATCH /issues/comments/N":
      return comment ? { status: 200, body: Object.assign(comment, { body: text }) } : NOT_FOUND;
    case "DELETE /issues/comments/N":
      hosted.comments = hosted.comments.filter((each) => each !== comment);
      return comment ? { status: 204 } : NOT_FOUND;
    default:
      return NOT_FOUND;
  }
}

function pageOf(url: URL, items: readonly unknown[]): Reply {
  const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), 100);
  const page = Number(url.searchParams.get("page") ?? 1);
  const next = new URL(url);
  next.searchParams.set("page", String(page + 1));
  const headers = page * size < items.length ? { link: `<${next}>; rel="next"` } : undefined;
  return { status: 200, body: items.slice((page - 1) * size, page * size), headers };
}
