import { lazy, memoize } from "../collections.js";
import type { Effect, EffectFacts, KnownEffect, UnknownEffect } from "../facts/effects.js";
import type { TestPosition } from "../facts/outline.js";
import type { TestReaders } from "../facts/reader-types.js";
import type { Assessment } from "../model/suite.js";
import { higherTier, TIERS, type Tier } from "../model/tier.js";
import { code } from "../words.js";
import { subjectSymbols } from "./subjects.js";

/** Each completes "the test …". Within a tier, evidence is listed in this order. */
const PHRASES: Readonly<Record<KnownEffect["kind"], string>> = {
  command: "runs the project's command",
  browser: "drives a browser",
  listen: "starts a server",
  process: "starts a process",
  request: "talks to a server",
  socket: "opens a socket",
  database: "uses a database",
  write: "writes a file",
  read: "reads a file",
  list: "lists a folder",
  stat: "checks a path on disk",
  temporary: "uses a temporary folder",
  main: "calls the project's entry point",
};

const OWN_PEER_PHRASES: Partial<typeof PHRASES> = {
  listen: "starts the project's server",
  request: "talks to the project's own server",
};

const WHY_UNKNOWN: Readonly<Record<UnknownEffect["reason"], string>> = {
  unresolved: "could not be resolved",
  "real-patch": "is patched with something that is not a test double",
  "too-deep": "is nested too deeply to follow",
  "too-long": "comes after too much other code to follow",
};

const KIND_ORDER = [...Object.keys(PHRASES), "unknown"];

/** Turns a test's effects into the range of tiers that it can have, with the reasons. */
export function assess(facts: TestReaders<EffectFacts>, test: TestPosition): Assessment {
  return memoize(
    (likely: EffectFacts["likely"]) => assessmentOf(likely, () => facts.possible(test)),
    ASSESSMENTS,
  )(facts.likely(test));
}

/** A test whose facts are reused in another tree keeps its assessment too. */
const ASSESSMENTS = new WeakMap<EffectFacts["likely"], Assessment>();

function assessmentOf(
  { effects, uses, declaredTier }: EffectFacts["likely"],
  possible: () => EffectFacts["possible"],
): Assessment {
  const evidence = ranked(effects.filter(isEvidence));
  const floor = drivesOwnServer(evidence) ? "e2e" : evidence.map(floorOf).reduce(higherTier, "unit");
  // Only a test that is placed above its floor is asked for its ceiling, so most tests skip the slow `possible` pass.
  const upperBound = lazy(() => {
    const all = floor === "e2e" ? [] : [...evidence, ...ranked(possible())];
    const ceiling = all.map(ceilingOf).reduce(higherTier, floor);
    const cause = ceiling === floor ? undefined : all.find((effect) => ceilingOf(effect) === ceiling);
    return { ceiling, doubt: cause && describe(cause) };
  });
  return {
    floor,
    declared: declaredTier,
    evidence: evidence.filter((effect) => !isImplied(effect, evidence)).map(describe),
    symbols: subjectSymbols(uses),
    command: evidence.find(({ command }) => command)?.command,
    get ceiling() {
      return upperBound().ceiling;
    },
    get doubt() {
      return upperBound().doubt;
    },
  };
}

/** The tier that an effect needs. */
function floorOf(effect: Effect): Tier {
  if (effect.kind === "main" || effect.kind === "unknown") return "unit";
  const { kind, peer } = effect;
  return kind === "command" || kind === "browser" || (kind === "request" && peer === "own") ? "e2e" : "integration";
}

/** The highest tier that an effect can justify. Any request might reach a deployed copy of the project. */
function ceilingOf(effect: Effect): Tier {
  const mayReachProject =
    effect.kind === "unknown" || effect.kind === "main" || effect.kind === "request" || effect.peer !== undefined;
  return mayReachProject ? "e2e" : floorOf(effect);
}

/** A path check deep in production code is usually a search for a settings file, which the test does not depend on. */
function isEvidence(effect: Effect): effect is KnownEffect {
  return floorOf(effect) !== "unit" && (effect.kind !== "stat" || effect.depth <= 1);
}

function drivesOwnServer(effects: readonly KnownEffect[]): boolean {
  return (
    effects.some(({ kind, peer }) => kind === "listen" && peer === "own") &&
    effects.some(({ kind, peer }) => kind === "request" && peer !== undefined)
  );
}

function ranked<Item extends Effect>(effects: readonly Item[]): Item[] {
  const tier = (effect: Effect) => TIERS.indexOf(floorOf(effect));
  return effects.toSorted((a, b) => tier(b) - tier(a) || KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind));
}

/** "Uses a temporary folder: tmp_path" adds nothing to "writes a file: tmp_path → …". */
function isImplied({ kind, chain }: KnownEffect, all: readonly KnownEffect[]): boolean {
  return kind === "temporary" && all.some(({ origin }) => origin === chain[0]);
}

function describe(effect: Effect): string {
  if (effect.kind === "unknown") return describeUnknown(effect);
  const { kind, peer, certainty, origin, chain } = effect;
  const phrase = (peer === "own" && OWN_PEER_PHRASES[kind]) || PHRASES[kind];
  const steps = origin ? [origin, ...chain] : chain;
  return `${certainty === "possible" ? "possibly " : ""}${phrase}: ${steps.join(" → ")}`;
}

function describeUnknown({ chain, reason }: UnknownEffect): string {
  const callee = chain.at(-1);
  if (callee === undefined) return `runs code that ${WHY_UNKNOWN[reason]}`;
  const callers = chain.slice(0, -1).join(" → ");
  return `uses ${code(callee)}${callers && ` (in ${callers})`}, which ${WHY_UNKNOWN[reason]}`;
}
