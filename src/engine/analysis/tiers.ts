import { memoize } from "../collections.js";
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
    (likely: EffectFacts["likely"]) => new TierAssessment(likely, () => facts.possible(test)),
    ASSESSMENTS,
  )(facts.likely(test));
}

/** A test whose facts are reused in another tree keeps its assessment too. */
const ASSESSMENTS = new WeakMap<EffectFacts["likely"], Assessment>();

class TierAssessment implements Assessment {
  readonly floor: Tier;
  readonly declared: Assessment["declared"];
  readonly evidence: Assessment["evidence"];
  readonly symbols: Assessment["symbols"];
  readonly command: Assessment["command"];
  readonly #shown: readonly Effect[];
  readonly #possible: () => readonly Effect[];

  constructor({ effects, uses, declaredTier }: EffectFacts["likely"], possible: () => readonly Effect[]) {
    const shown = ranked(effects.filter(isEvidence));
    this.floor = drivesOwnServer(shown) ? "e2e" : shown.map(floorOf).reduce(higherTier, "unit");
    this.declared = declaredTier;
    this.evidence = shown.filter((effect) => !isImplied(effect, shown)).map(describe);
    this.symbols = subjectSymbols(uses);
    this.command = shown.find(({ command }) => command)?.command;
    this.#shown = shown;
    this.#possible = possible;
  }

  get ceiling(): Tier {
    return this.#allEffects().map(ceilingOf).reduce(higherTier, this.floor);
  }

  get doubt(): string | undefined {
    const { floor, ceiling } = this;
    const cause = ceiling === floor ? undefined : this.#allEffects().find((effect) => ceilingOf(effect) === ceiling);
    return cause && describe(cause);
  }

  /** Only a test that is placed above its floor is asked for its ceiling, so most tests skip the slow `possible` pass. */
  #allEffects(): Effect[] {
    return this.floor === "e2e" ? [] : [...this.#shown, ...ranked(this.#possible())];
  }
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
