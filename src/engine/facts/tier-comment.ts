import { isTier, type Tier } from "../model/tier.js";

/** Matches the tier's name in a `fix-tests: tier=` comment. */
export const TIER_WORD = /(?<=fix-tests:\s*tier\s*=\s*)\w+/i;

/** The tier that this comment text declares. */
export function tierInComment(text: string): Tier | undefined {
  const word = TIER_WORD.exec(text)?.[0].toLowerCase();
  return isTier(word) ? word : undefined;
}
