import type { Span } from "../tree/edits.js";

/** What one test does with state that outlives it. Each kind of fact is read only when a decision needs it. */
export interface StateFacts {
  /** The variables, fixtures, set-up and outside resources that the test and its set-up use. */
  readonly stateUses: readonly StateUse[];
  /** What the test and its set-up change for the whole process, whether or not it is restored. */
  readonly globalChanges: readonly GlobalChange[];
  /** Everything in and around the test that may undo such a change. */
  readonly globalRestores: readonly GlobalRestore[];
  /** The process-wide state that the test can see. If globals last for one file, only what that file changes. */
  readonly globalReads: readonly GlobalRead[];
  readonly splitBlockers: readonly SplitBlocker[];
}

/** `file`: the runner creates it again for each test file. `run`: all files get the same instance. */
export type StateLifetime = "file" | "run";

export type StateKind =
  /** A variable of the tests or their helpers. */
  | "variable"
  | "production-variable"
  | "fixture"
  /** A hook, or a statement outside any hook, that runs once for several tests. */
  | "hook"
  | "statement"
  | "ordering-mark"
  /** Tests with the same title number their snapshots in the order in which they run. */
  | "snapshot-name"
  /** A `.only`, which skips the other tests of its file. */
  | "focus"
  | "path"
  | "port"
  | "database"
  | "environment"
  | "environment-stub"
  | "dependency-override"
  /** A property of a global or of an imported object. */
  | "global"
  | "global-stub"
  | "spy"
  | "replaced-property"
  | "fake-timers"
  | "module-mock"
  | "mock-result"
  | "mock-calls"
  | "matcher"
  | "serializer"
  | "working-folder";

/** The same for all tests that get the same instance. */
export interface StateId {
  readonly kind: StateKind;
  /** From the whole to the part, so `["a"]` contains `["a", "b"]`. `null` is a part that is computed at run time. */
  readonly key: readonly (string | null)[];
}

export interface NamedState extends StateId {
  /** Only for messages. */
  readonly name?: string | undefined;
  /** Only for messages: the scope of a fixture, or the file of a production variable. */
  readonly detail?: string | undefined;
}

export interface StateUse {
  readonly state: NamedState;
  readonly lifetime: StateLifetime;
  /** `may-write`: no write is visible, but any use of such a value could change it. */
  readonly access: "read" | "may-write" | "write";
  /** The test or its set-up resets it first, so earlier writes do not reach the test. */
  readonly isReset?: boolean | undefined;
  /** The test's own file defines it, so a split would copy it. */
  readonly isInOwnFile?: boolean | undefined;
}

export interface GlobalChange {
  readonly state: NamedState;
  /**
   * The code that makes it. `global-setup` runs for every test within the lifetime of the state. `module` is test-side
   * code outside tests and hooks, which may run before any test does.
   */
  readonly by: "test" | "setup" | "global-setup" | "teardown" | "module" | "production";
  readonly at: { readonly path: string; readonly line: number; readonly offset: number; readonly text: string };
  /** It removes a value or puts one back, so it may be a clean-up itself. */
  readonly mayBeRestore?: boolean | undefined;
  /** It is inside a block that can clean up when it ends, such as `with` or `try`. */
  readonly isInCleanupBlock?: boolean | undefined;
}

export interface GlobalRestore {
  readonly state: StateId;
  /** False if it is only a sign of a restore, such as a helper that may be called at the right time. */
  readonly isCertain: boolean;
  /** Production code is trusted to restore only its own changes. */
  readonly isInProduction?: boolean | undefined;
  /** The code whose changes it cannot undo: the restore itself, or also what runs after it. */
  readonly except?: (Span & { readonly path: string }) | undefined;
}

export interface GlobalRead {
  readonly state: StateId;
  /** The test or its set-up overwrites it first. */
  readonly isReset?: boolean | undefined;
}

/** A reason other than state to keep tests in one file. It ties the tests that have an equal one. */
export type SplitBlocker =
  | { readonly kind: "dynamic-names" | "statements-on-one-line" | "doctests" | "data-folder" }
  | { readonly kind: "import-effect"; readonly statement: string }
  | { readonly kind: "refers-to-test"; readonly name: string };

export function stateKey({ kind, key }: StateId): string {
  return JSON.stringify([kind, key]);
}

export function contains(whole: StateId, part: StateId): boolean {
  return whole.kind === part.kind && whole.key.every((segment, index) => segment === part.key[index]);
}
