import { filesAsWritten } from "../analysis/verdict.js";
import type { Layout } from "../layouts/layout.js";
import { currentTier, keptBy } from "../layouts/places.js";
import type { Suite } from "../model/language.js";
import type { HeldBack, Op, OpKind } from "../model/op.js";
import type { FixOptions } from "../model/options.js";
import type { Extraction, PlacedTest, Placement, PlannedFile } from "../model/placement.js";
import type { Settings } from "../model/settings.js";
import type { TestFile } from "../model/suite.js";
import type { Tier } from "../model/tier.js";
import { code } from "../words.js";
import { type MoveObstacle, mergeObstacle } from "./merging.js";
import type { PlanStep } from "./step.js";
import type { Vetoes } from "./vetoes.js";

/** What one plan may do. */
export interface PlanLimits {
  /** The paths of the files that it may move. */
  readonly scope: ReadonlySet<string>;
  readonly vetoes: Vetoes;
  readonly refuse?: FixOptions["refuse"];
  readonly staying?: FixOptions["staying"];
}

/** The placement that the stages work on, with a record of what they did and could not do. */
export class Planner {
  readonly steps: PlanStep[] = [];
  /** For the current pass only, because a later pass may make the op after all. */
  heldBack: HeldBack[] = [];
  readonly #files: Map<string, PlannedFile>;
  readonly #extractions: Extraction[] = [];
  readonly #testPaths: ReadonlySet<string>;
  readonly #movable: ReadonlySet<TestFile>;

  constructor(
    readonly suite: Suite,
    readonly settings: Settings,
    readonly limits: PlanLimits,
  ) {
    const isKept = keptBy(settings.keep);
    const sortable = new Set(suite.files.filter((file) => !isKept(file)));
    this.#files = new Map(filesAsWritten(suite).map((file) => [file.path, file]));
    this.#testPaths = new Set([...sortable].map(({ path }) => path));
    this.#movable = new Set([...sortable].filter(({ path }) => limits.scope.has(path)));
  }

  get layout(): Layout {
    return this.suite.layout;
  }

  get placement(): Placement {
    const files = [...this.#files.keys()].sort().flatMap((path) => this.#files.get(path) ?? []);
    return { files, extractions: this.#extractions };
  }

  /** The files that may be moved, sorted by path. Each is looked up when it is reached, so earlier moves show. */
  *files(): Generator<PlannedFile> {
    for (const path of [...this.#files.keys()].sort()) {
      const file = this.#files.get(path);
      if (file && this.isMovable(file)) yield file;
    }
  }

  at(path: string): PlannedFile | undefined {
    return this.#files.get(path);
  }

  testsAt(path: string): readonly PlacedTest[] {
    return this.at(path)?.tests ?? [];
  }

  isMovable(file: PlannedFile): boolean {
    return file.tests.every(({ test, origin }) => this.#movable.has(origin) && !this.limits.staying?.has(test.id));
  }

  isOn(stage: OpKind): boolean {
    return this.settings.stages[stage] !== false;
  }

  /** The tier that the file is in at this point of the plan. */
  tierOf(file: PlannedFile): Tier | undefined {
    return currentTier(this.layout, file);
  }

  /** Why these tests cannot go from one path to another, if they cannot. */
  obstacle(from: string, tests: readonly PlacedTest[], to: string): MoveObstacle | undefined {
    const reason = this.veto(this.#moveAction(to), tests) ?? this.limits.refuse?.({ from, to });
    if (reason) return { reason };
    if (this.suite.tree.has(to) && !this.#testPaths.has(to)) {
      return { reason: `${code(to)} is taken by a file that tests cannot be merged into. Rename one of the two.` };
    }
    const host = this.#files.get(to);
    return host && mergeObstacle(tests, host, this.settings);
  }

  veto(action: string, tests: readonly PlacedTest[]): string | undefined {
    return this.limits.vetoes.against(action, idsOf(tests));
  }

  /** Makes the op, or holds it back. A move to a path that is taken is a merge. */
  move(op: Op, tests: readonly PlacedTest[]): void {
    const obstacle = this.obstacle(op.from, tests, op.to);
    if (obstacle) {
      this.holdBack(op.from, op.kind, obstacle.reason);
      return;
    }
    const moving = new Set(tests.map(({ test }) => test));
    const left = this.testsAt(op.from).filter(({ test }) => !moving.has(test));
    const joined = this.testsAt(op.to);
    this.#record(op, this.#moveAction(op.to), tests, [...left, ...joined]);
    this.#put(op.from, left);
    this.#put(op.to, [...joined, ...tests]);
  }

  /** Lets whole files swap paths in a cycle. Does nothing if any of the ops is vetoed or refused. */
  rotate(ops: readonly Op[]): void {
    const moves = ops.map((op) => ({ op, action: `move to ${op.to}`, tests: this.testsAt(op.from) }));
    if (moves.some(({ op, action, tests }) => this.veto(action, tests) ?? this.limits.refuse?.(op))) return;
    for (const { op, action, tests } of moves) {
      this.#record(op, action, tests, []);
      this.#put(op.to, tests);
    }
  }

  flatten(path: string, tests: readonly PlacedTest[], reason: string): void {
    const chosen = new Set(tests);
    const all = this.testsAt(path).map((placed) => (chosen.has(placed) ? { ...placed, flattened: true } : placed));
    this.#record({ kind: "flatten", from: path, to: path, reason }, "flatten", tests, []);
    this.#put(path, all);
  }

  extract(extraction: Extraction, action: string, tests: readonly PlacedTest[], reason: string): void {
    this.#record({ kind: "extract", from: extraction.origin.path, to: extraction.to, reason }, action, tests, []);
    this.#extractions.push(extraction);
  }

  holdBack(path: string, kind: OpKind, reason: string): void {
    const last = this.heldBack.at(-1);
    if (last?.path !== path || last.kind !== kind || last.reason !== reason) this.heldBack.push({ path, kind, reason });
  }

  /** A veto on merging into a file does not forbid taking that file's name once it is free. */
  #moveAction(to: string): string {
    return `${this.#files.has(to) ? "join" : "move to"} ${to}`;
  }

  #record(op: Op, action: string, tests: readonly PlacedTest[], otherTestsInFile: readonly PlacedTest[]): void {
    this.steps.push({ ...op, action, tests: idsOf(tests), otherTestsInFile: idsOf(otherTestsInFile) });
  }

  #put(path: string, tests: readonly PlacedTest[]): void {
    if (tests.length > 0) this.#files.set(path, { path, tests });
    else this.#files.delete(path);
  }
}

function idsOf(tests: readonly PlacedTest[]): string[] {
  return tests.map(({ test }) => test.id);
}
