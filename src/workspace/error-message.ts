import { UserError } from "../engine/errors.js";
import { systemReason } from "./disk.js";

/** What to show the user. Anything but a `UserError` or a system error is a bug, and gets a stack trace. */
export function errorMessage(error: unknown): string {
  if (error instanceof UserError || systemReason(error)) return (error as Error).message;
  const details = (error instanceof Error && error.stack) || String(error);
  return `This is a bug in fix-tests. Please report it with the following.\n${details}`;
}
