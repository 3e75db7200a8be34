export type Severity = "warning" | "error";

export interface Finding {
  readonly rule: string;
  readonly path: string;
  readonly line: number;
  readonly severity: Severity;
  /** Plain text, with code in backticks. It can hold users' text, so a report escapes it. */
  readonly message: string;
}
