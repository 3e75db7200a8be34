import { listed } from "./words.js";

/** A failure that the user can correct. Only its message is printed, without a stack trace. */
export class UserError extends Error {
  override readonly name = "UserError";
}

/** No supported runner would collect any test. */
export class NoTestsError extends UserError {
  constructor(where = "this project", runners: readonly { readonly title: string }[] = []) {
    const titles = runners.map(({ title }) => title);
    super(`No ${titles.length > 0 ? `${listed(titles, "or")} ` : ""}tests were found in ${where}.`);
  }
}
