/** Each limit is far above what real projects need. A run that exceeds one fails at once instead of hanging. */
export interface ReadLimits {
  readonly files: number;
  /** How deep folders may nest. */
  readonly depth: number;
  /** The size of a source or test file that has to be read. */
  readonly codeBytes: number;
  /** The size of any other file that has to be read. Files that are never read can have any size. */
  readonly dataBytes: number;
}

export const MEGABYTE = 1024 * 1024;

export const LIMITS: ReadLimits = { files: 250_000, depth: 64, codeBytes: 16 * MEGABYTE, dataBytes: 256 * MEGABYTE };
