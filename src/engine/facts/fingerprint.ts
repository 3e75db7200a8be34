import { hash } from "node:crypto";

/**
 * All that a test means, in a form that a right move leaves unchanged: names are resolved to their definitions and
 * paths to their targets. The proof compares fingerprints without knowing what their traits stand for.
 */
export interface Fingerprint {
  /** Compared as a set of digests. Where order matters, it goes into a digest. */
  readonly traits: readonly Trait[];
  readonly sharing: readonly SharedState[];
}

export interface Trait {
  /** A noun phrase for the reason that a person reads: "the fixture `order`". It is not compared. */
  readonly label: string;
  readonly digest: string;
  /** The whole reason, with what the user can do, where "would lose" or "would gain" the label says too little. */
  readonly reason?: string | undefined;
  /** Stands for code that cannot be seen through. A real run may overrule a difference in it. */
  readonly uncertain?: boolean | undefined;
  /** Stands for something that the test might need. It may be gained, but not lost. */
  readonly optional?: boolean | undefined;
}

/** One instance of mutable state. Give the same object to all its tests: it is then compared once. */
export interface SharedState {
  /** A noun phrase: "the variable `CACHE`". */
  readonly label: string;
  /** The ids of the tests that use it, in the order in which they run. */
  readonly tests: readonly string[];
  readonly uncertain?: boolean | undefined;
}

export function digestOf(...parts: readonly string[]): string {
  return hash("sha1", parts.join("\0"), "base64");
}
