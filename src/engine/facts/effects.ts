import type { Assessment } from "../model/suite.js";

/** What a test does when it runs. */
export interface EffectFacts {
  readonly likely: Omit<Assessment, "ceiling" | "doubt">;
  readonly possible: Pick<Assessment, "ceiling" | "doubt">;
}
