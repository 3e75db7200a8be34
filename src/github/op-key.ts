import { createHash } from "node:crypto";

export const OP_KEY_LENGTH = 6;

/** Short, so that a pull request's body can hold thousands. */
export function opKey({ from, to }: { readonly from: string; readonly to: string }): string {
  return createHash("sha256").update(`${from}\0${to}`).digest("base64").slice(0, OP_KEY_LENGTH);
}
