/** Each is well above what real projects have. Past one, a run stops at once instead of stalling. */
export interface Limits {
  readonly files: number;
  /** How deep folders may nest. */
  readonly depth: number;
  /** The size of a source or test file that has to be read. */
  readonly codeBytes: number;
  /** The size of any other file that has to be read. A file that nobody reads can have any size. */
  readonly dataBytes: number;
}

export const MEGABYTE = 1024 * 1024;

export const LIMITS: Limits = { files: 250_000, depth: 64, codeBytes: 16 * MEGABYTE, dataBytes: 256 * MEGABYTE };
