/** A failure that the user can mend. The fronts print its message alone, with no stack trace. */
export class UserError extends Error {
  override readonly name = "UserError";
}

/** The tree holds no test that a supported runner would collect. */
export class NoTestsError extends UserError {
  constructor(where = "this project") {
    super(`No pytest, Vitest or Jest tests were found in ${where}.`);
  }
}
