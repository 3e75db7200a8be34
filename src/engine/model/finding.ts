export type Severity = "warning" | "error";

/** An unsafe fix can change what a test does, so it is kept only if a real run agrees. */
export type Safety = "safe" | "unsafe";

export interface Finding {
  readonly rule: string;
  readonly path: string;
  readonly line: number;
  readonly severity: Severity;
  /** Plain text, with code in backticks. It can hold users' text, so a report escapes it. */
  readonly message: string;
  /** Present if `check --fix` can fix it. */
  readonly fix?: Safety | undefined;
}
