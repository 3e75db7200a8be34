import { memoize } from "../../../engine/collections.js";
import type { ModuleNode } from "../resolve/program.js";
import type { PythonTest } from "./cases.js";
import type { Fixture } from "./fixtures.js";
import type { Session } from "./session.js";

/** The code that pytest runs around one test. */
export interface Cast {
  /** Asked for by the test, by its marks or by other fixtures, and autouse ones. */
  readonly fixtures: readonly Fixture[];
  /** `setUp`, `teardown_method` and their kin, of its classes and its module. */
  readonly hooks: readonly ModuleNode[];
  /** The project's fixture that a parameter of the test or of a fixture stands for. */
  fixtureFor(name: string, asker?: Fixture): Fixture | undefined;
  /** A method of its class. */
  method(name: string): ModuleNode | undefined;
}

export function casts(session: Session): (test: PythonTest) => Cast {
  return memoize((test: PythonTest): Cast => {
    const { fixtures, hooks, fixtureFor, method } = session.setupOf(test);
    return { fixtures: [...fixtures.keys()], hooks: hooks.map(({ code }) => code), fixtureFor, method };
  });
}
