export const MEGABYTE = 1024 * 1024;

/** Each limit is far above what real projects need. A run that exceeds one fails at once instead of hanging. */
export const LIMITS = {
  files: 250_000,
  /** How deep folders may nest. */
  depth: 64,
  /** The size of a source or test file that has to be read. */
  codeBytes: 16 * MEGABYTE,
  /** The size of any other file that has to be read. Files that are never read can have any size. */
  dataBytes: 256 * MEGABYTE,
};

export type ReadLimits = typeof LIMITS;
