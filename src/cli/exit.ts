export const EXIT = {
  /** `check` has findings, or `fix --pre-commit` changed files. */
  findings: 1,
  /** The command could not do its job. */
  failed: 2,
} as const;
