export const APP = { id: 4711, slug: "fix-tests" };
export const BOT = `${APP.slug}[bot]`;

/** The roles of the accounts that act in tests. Anyone else has no access. */
export const ROLES: Record<string, string> = { maintainer: "admin", contributor: "write", reader: "read" };

export interface Pull {
  number: number;
  user: string;
  title: string;
  body: string;
  branch: string;
  sha: string;
  base: string;
  state: "open" | "closed";
  closedAt: string | null;
  merged: boolean;
  draft: boolean;
  fork: boolean;
}

export interface Comment {
  id: number;
  issue: number;
  user: string;
  body: string;
  reactions: string[];
}

export interface CheckRun {
  id: number;
  name: string;
  head_sha: string;
  external_id: string;
  status: string;
  conclusion: string | null;
  title: string;
  summary: string;
  annotations: { path: string; start_line: number; title: string; message: string; annotation_level: string }[];
  actions: { identifier: string }[];
}

/** An answer other than success. A `violation` is one that a correct client never provokes. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly violation = false,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function demand(condition: unknown, message: string, status = 422): asserts condition {
  if (!condition) throw new Refusal(status, message, true);
}

export function found<Value>(value: Value | undefined | false): Value {
  if (value === undefined || value === false) throw new Refusal(404, "Not Found");
  return value;
}

export function userJson(login: string) {
  return { login, id: login === BOT ? 9001 : 1, type: login.endsWith("[bot]") ? "Bot" : "User" };
}

let lastId = 1000;
export const nextId = () => ++lastId;
