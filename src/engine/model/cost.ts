/** The measured time and I/O of one test case. */
export interface TestCost {
  /** Includes all set-up and teardown that ran for this case. */
  readonly seconds: number;
  /** The first I/O of each kind in each zone. */
  readonly touches: readonly IoAccess[];
  readonly builds: readonly FixtureRun[];
}

/** One read, write, connection or process start. */
export interface IoAccess {
  readonly kind: "read" | "write" | "network" | "process";
  /** A path, an address or a command. A path is relative to the project's root or to `~/` if possible. */
  readonly target: string;
  readonly zone?: "repository" | "home" | "temp" | null | undefined;
  /** Done by set-up that applies to every test, so it does not affect this test's tier. */
  readonly isShared: boolean;
  /** The innermost project file on the call stack. */
  readonly path: string;
  readonly line?: number | undefined;
}

/** One set-up or teardown of a fixture. */
export interface FixtureRun {
  readonly name: string;
  readonly path: string;
  readonly line: number;
  readonly scope: string;
  /** Excludes the fixtures that it uses. */
  readonly seconds: number;
  readonly isTeardown?: boolean;
  /** It used the network, wrote outside the temporary folder, or changed the process's folder or environment. */
  readonly reachesOut?: boolean;
  /** It left something in `tmp_path`. */
  readonly makesFiles?: boolean;
  /** Its value was `tmp_path` or a path below. */
  readonly givesPath?: boolean;
  /** A file that it created contains the path of `tmp_path`, so a copy would point at the original. */
  readonly holdsOwnPath?: boolean;
}

/** A measured case, with the id of its test in the source. */
export interface MeasuredCase extends TestCost {
  readonly id: string;
}
