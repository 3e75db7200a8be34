/**
 * Keeps one value from a run to the next, for one repository and one build of fix-tests. The value is data that
 * `structuredClone` can copy. A cache may lose it at any time, and never fails.
 */
export interface Cache {
  read(): unknown;
  write(value: unknown): void;
}
