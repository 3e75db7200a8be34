import type { Piece } from "../discovery/outline.js";

/** Something that several tests of one file share, so that they depend on running together and in their order. */
export interface Shared {
  /** A noun phrase: "the variable `cache`". */
  readonly label: string;
  /** In source order. */
  readonly tests: readonly Piece[];
  /** It may matter or not. Only a real run can tell. */
  readonly uncertain: boolean;
}
