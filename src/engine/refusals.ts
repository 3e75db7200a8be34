import { createHash } from "node:crypto";
import type { Op } from "./model/op.js";

/** The ops of the bot's pull requests that people have closed. */
export interface Refusals {
  /** The pull request's number, by the key of each op. */
  readonly ops: Readonly<Record<string, number>>;
  /** A pull request for the same source that was too large to list its ops. It refuses them all. */
  readonly all?: number | undefined;
}

export const OP_KEY_LENGTH = 6;

/** Short, so that a pull request's body can hold thousands. */
export function opKey({ from, to }: Pick<Op, "from" | "to">): string {
  return createHash("sha256").update(`${from}\0${to}`).digest("base64").slice(0, OP_KEY_LENGTH);
}
