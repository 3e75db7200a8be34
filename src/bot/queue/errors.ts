/** The job goes back into the queue. That does not count as an attempt. */
export class Postponed extends Error {
  override readonly name = "Postponed";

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
