/** What one run of a test really took and did. */
export interface Cost {
  /** With all set-up and teardown that fell into its turn. */
  readonly seconds: number;
  /** The first of each kind in each zone. */
  readonly touches: readonly Touch[];
  readonly builds: readonly Build[];
}

export interface Touch {
  readonly kind: "read" | "write" | "network" | "process";
  /** A path, an address or a command. A path starts from the project's root, or with `~/`, where it can. */
  readonly target: string;
  readonly zone?: "repository" | "home" | "temp" | null | undefined;
  /** Made by set-up that applies to every test, so that it says nothing about this one's tier. */
  readonly isShared: boolean;
  /** The innermost code of the project that led to it. */
  readonly path: string;
  readonly line?: number | undefined;
}

/** One set-up or teardown of a pytest fixture. */
export interface Build {
  readonly name: string;
  readonly path: string;
  readonly line: number;
  readonly scope: string;
  /** Without the fixtures that it uses. */
  readonly seconds: number;
  readonly isTeardown?: boolean;
  /** It used the network, wrote outside the temporary folder, or changed the process's folder or environment. */
  readonly reachesOut?: boolean;
  /** It left something in `tmp_path`. */
  readonly makesFiles?: boolean;
  /** Its value was `tmp_path` or a path below. */
  readonly givesPath?: boolean;
  /** A file that it built has the path of `tmp_path` in it, so that a copy would point at the original. */
  readonly holdsOwnPath?: boolean;
}

/** A case that was run, under the id of the test as it is written. */
export interface Measured extends Cost {
  readonly id: string;
}
