import type { FilePlace, ReadableOutline, TestClass, TestOutline, TestPosition } from "../facts/outline.js";
import type { Tier } from "./tier.js";

export interface TestFile extends FilePlace, ReadableOutline {
  readonly path: string;
  /** In source order, and never empty. */
  readonly tests: readonly Test[];
  /** Files merge only if these are equal. */
  readonly fileWide: ReadonlyMap<string, string>;
}

export interface Test extends TestOutline, TestPosition {
  /** The class that has to be flattened before the test can leave its siblings. */
  readonly container?: TestClass | undefined;
  /** Tests with a tie in common stay in one file. */
  readonly ties: readonly Tie[];
  assess(): Assessment;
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

/** The engine's conclusions from one test's effects. They do not depend on where the test is. */
export interface Assessment {
  /** The tier that the evidence shows. A test in a lower tier is moved up. */
  readonly floor: Tier;
  /** The highest tier that unresolved calls and rare branches leave possible. A test in a higher tier is moved down. */
  readonly ceiling: Tier;
  /** The tier of its mark or `fix-tests: tier=` comment, which overrides the analysis. */
  readonly declared?: Tier | undefined;
  /** Why the floor is what it is: "writes a file: tmp_path → save() → Path.write_text". Empty for unit. */
  readonly evidence: readonly string[];
  /** Why the ceiling is above the floor: "uses `client.send`, which could not be resolved". */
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
