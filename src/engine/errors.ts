/** A failure that the user can correct. Only its message is printed, without a stack trace. */
export class UserError extends Error {
  override readonly name = "UserError";
}

/** No supported runner would collect any test. */
export class NoTestsError extends UserError {
  constructor(where = "this project", runners: readonly { readonly title: string }[] = DEFAULT_RUNNERS) {
    super(`No ${runners.length > 0 ? `${anyOfRunners(runners)} ` : ""}tests were found in ${where}.`);
  }
}

const DEFAULT_RUNNERS = ["pytest", "Vitest", "Jest"].map((title) => ({ title }));

/** "a, b or c". */
function anyOfRunners(runners: readonly { readonly title: string }[]): string {
  return runners
    .map(({ title }) => title)
    .join(", ")
    .replace(/, (?!.*, )/, " or ");
}
