import { hash } from "node:crypto";
import type { Unknown } from "./unknown.js";

/**
 * What a test means, in a form that a correct move leaves unchanged: names are resolved to their definitions, and paths
 * to their targets.
 */
export interface Semantics {
  /** Compared as a set of digests. Where order matters, it goes into a digest. */
  readonly traits: readonly Trait[];
  readonly unknowns: readonly Unknown[];
}

/** What the proof compares for each test. */
export interface Fingerprint extends Semantics {
  readonly sharing: readonly SharedState[];
}

/** One thing that a test depends on: its code, a fixture, a mark, a snapshot, a setting. */
export interface Trait {
  /** A noun phrase for messages: "the fixture `order`". It is not compared. */
  readonly label: string;
  readonly digest: string;
  /** The whole message, with what the user can do, where "would lose" or "would gain" the label says too little. */
  readonly reason?: string | undefined;
  /** The test might need it. It may be gained, but not lost. */
  readonly optional?: boolean | undefined;
}

/** One instance of mutable state. All its tests get the same object, so that it is compared once. */
export interface SharedState {
  /** A noun phrase: "the variable `CACHE`". */
  readonly label: string;
  /** The ids of the tests that use it, in the order in which they run. */
  readonly tests: readonly string[];
  /** Only a real run can tell whether the tests depend on each other through it. */
  readonly uncertain?: boolean | undefined;
}

export function digestOf(...parts: readonly string[]): string {
  return hash("sha1", parts.join("\0"), "base64");
}
