/** A failure that the user can mend. The fronts print its message alone, with no stack trace. */
export class UserError extends Error {
  override readonly name = "UserError";
}
