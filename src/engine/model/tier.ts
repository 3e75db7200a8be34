/** From the bottom of the pyramid to its top. */
export const TIERS = ["unit", "integration", "e2e"] as const;

export type Tier = (typeof TIERS)[number];

export function isTier(word: string | undefined): word is Tier {
  return TIERS.some((tier) => tier === word);
}

export function higherTier(a: Tier, b: Tier): Tier {
  return TIERS.indexOf(a) >= TIERS.indexOf(b) ? a : b;
}

export function lowerTier(a: Tier, b: Tier): Tier {
  return higherTier(a, b) === a ? b : a;
}
