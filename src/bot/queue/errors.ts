/** Puts the job back in the queue, without counting an attempt. */
export class PostponedError extends Error {
  override readonly name = "PostponedError";

  constructor(
    reason: string,
    readonly waitMs: number,
  ) {
    super(reason);
  }
}

/** Another attempt would fail in the same way. */
export class FatalError extends Error {
  override readonly name = "FatalError";
}
