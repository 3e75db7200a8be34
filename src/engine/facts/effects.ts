import type { Tier } from "../model/tier.js";

/** What a test does when it runs. These facts name no test file, so they stay true when the file moves. */
export interface EffectFacts {
  readonly likely: LikelyBehaviour;
  /**
   * What else can happen on any branch, and the calls that were not understood. This can be slow to work out, so it is
   * read only for a test that might be demoted.
   */
  readonly possible: readonly Effect[];
}

export interface LikelyBehaviour {
  /** The effects on the path that the test's own values select. */
  readonly effects: readonly Effect[];
  readonly uses: readonly SymbolUse[];
  /** From the closest mark, tag or `fix-tests: tier=` comment. */
  readonly declaredTier?: Tier | undefined;
}

/** Something that a test does outside its own memory. A list of facts has only the first of each `isSameEffect` group. */
export type Effect = KnownEffect | UnknownEffect;

export type IoKind =
  /** Runs the project's own command, in a new process or through a CLI runner. */
  | "command"
  | "browser"
  /** Starts a server. */
  | "listen"
  | "process"
  | "request"
  /** Any other use of a socket. */
  | "socket"
  | "database"
  | "write"
  | "read"
  | "list"
  | "stat"
  /** Gets a temporary file or folder. */
  | "temporary";

/** `likely`: the test's own values lead there. `possible`: some branch leads there. */
export type Certainty = "likely" | "possible";

interface EffectTrace {
  readonly certainty: Certainty;
  /** The fixtures and calls that lead to it, outermost first. For display only. */
  readonly chain: readonly string[];
  /** How many of those calls go into production code. */
  readonly depth: number;
}

export interface KnownEffect extends EffectTrace {
  /** `main` is a direct call of the function behind one of the project's commands. */
  readonly kind: IoKind | "main";
  /** Whether the process or server is the project's own. Absent if there is none, or it is taken to be someone else's. */
  readonly peer?: "own" | "maybe-own" | undefined;
  /** The fixture that provided the path or connection, such as `tmp_path`. */
  readonly origin?: string | undefined;
  /** For a `command`: `[subcommand]`, or `[binary, subcommand]` if the project has several binaries. */
  readonly command?: readonly string[] | undefined;
}

/** A call that was not understood, and so may do anything. It is the last item of the chain. */
export interface UnknownEffect extends EffectTrace {
  readonly kind: "unknown";
  readonly reason: /** Its target was not found, or is in a library that we know nothing about. */
    | "unresolved"
    /** It is patched with something that is not a test double. */
    | "real-patch"
    /** It was not followed, because calls or expressions are nested too deeply. */
    | "too-deep"
    /** It was not followed, because too many statements came before it. */
    | "too-long";
}

/** Whether the second effect would tell nothing new about a test's tier. */
export function isSameEffect(a: Effect, b: Effect): boolean {
  return a.kind === "unknown" || b.kind === "unknown" ? a.kind === b.kind : a.kind === b.kind && a.peer === b.peer;
}

/** The places of one sort in which test code calls or constructs one production symbol. */
export interface SymbolUse {
  /** Its defined name. A method counts as its class. A function that another function created has none. */
  readonly symbol: string | undefined;
  /** `helper`: a helper, hook or fixture of the test's own file, also once extracted. `shared`: any other test code. */
  readonly place: "body" | "helper" | "shared";
  /** `check`: a method call inside an assertion. `decorator`: a decorator without arguments. */
  readonly role: "exercise" | "check" | "decorator";
  /** The symbol is in another package of the workspace than the test. */
  readonly inOtherPackage?: boolean;
  readonly count: number;
}

/** Merges equal uses, to keep the facts small. */
export function countUses(uses: readonly Omit<SymbolUse, "count">[]): SymbolUse[] {
  const counted = new Map<string, SymbolUse>();
  for (const use of uses) {
    const key = `${use.symbol} ${use.place} ${use.role} ${use.inOtherPackage}`;
    counted.set(key, { ...use, count: (counted.get(key)?.count ?? 0) + 1 });
  }
  return [...counted.values()];
}
