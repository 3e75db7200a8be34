import type { Tier } from "./tier.js";

export interface TestFile {
  readonly path: string;
  /** The tests' root: the folder under which this file's tiers lie. */
  readonly root: string;
  readonly lines: number;
  /** In source order, and never empty. */
  readonly tests: readonly Test[];
  /**
   * What applies to all its tests and cannot be narrowed to some of them (an autouse fixture, a module mock),
   * as a label by digest. Files merge only if these are equal.
   */
  readonly fileWide: ReadonlyMap<string, string>;
  /** Other names by which settings and scripts can refer to the file, such as its dotted module name. */
  readonly aliases: readonly string[];
  /** Marked as a named scenario, so that it is not split, merged or renamed. */
  readonly scenario: boolean;
  /** Lies beside the source that it tests, outside the tests' root. */
  readonly colocated: boolean;
  /** The tier that its name says, as `checkout.e2e.test.ts` does. */
  readonly namedTier?: Tier | undefined;
}

/** One test as written: a parametrised test or a loop of tests is a single one. */
export interface Test {
  /** `path::Class::name` or `path::describe::title`; unique in the suite. */
  readonly id: string;
  readonly line: number;
  /** How many lines it takes. */
  readonly lines: number;
  /** The class that has to be flattened before the test can leave its siblings. */
  readonly container?: TestClass | undefined;
  /** Tests with a tie in common stay in one file. */
  readonly ties: readonly Tie[];
  /** The helpers and fixtures of its own file that it reaches, and that could stand in a shared module. */
  readonly needs: readonly Definition[];
  assess(): Assessment;
}

export interface TestClass {
  readonly name: string;
  /** Why it cannot be flattened, as a clause: "it has a base class". */
  readonly cannotFlatten?: string | undefined;
}

export interface Tie {
  /** Unique within the file. */
  readonly id: string;
  /** A clause about the tied tests: "they share the variable `CACHE`". */
  readonly reason: string;
}

export interface Definition {
  /** Unique in the suite. */
  readonly id: string;
  readonly name: string;
}

/** What a language makes of one test, wherever the test lies. */
export interface Assessment {
  /** The tier that the evidence shows. A test that lies lower is promoted. */
  readonly floor: Tier;
  /** The highest tier that unresolved calls and rare branches leave possible. A test that lies higher is demoted. */
  readonly ceiling: Tier;
  /** The tier of its mark or `fix-tests: tier=` comment, which outranks the analysis. */
  readonly declared?: Tier | undefined;
  /** Why the floor is what it is: "writes a file: tmp_path → save() → Path.write_text". Empty for unit. */
  readonly evidence: readonly string[];
  /** Why the ceiling is above the floor: "calls `client.send`, which could not be resolved". */
  readonly doubt?: string | undefined;
  /** The first-party symbols that it exercises, by their defined names, with how often it does. */
  readonly symbols: ReadonlyMap<string, number>;
  /** For a test that drives an entry point: `[subcommand]`, or `[binary, subcommand]` among several binaries. */
  readonly command?: readonly string[] | undefined;
}

export function pathOfTest(id: string): string {
  return id.slice(0, id.indexOf("::"));
}

/** The id without its path. */
export function nameOfTest(id: string): string {
  return id.slice(id.indexOf("::") + 2);
}
