import type { Test } from "../../../engine/model/suite.js";
import type { Toolbox } from "../../../engine/model/toolbox.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Session } from "../discovery/session.js";
import { declare } from "./declare.js";
import { definersOf, fakeOf } from "./fake/fake.js";
import { templateFor } from "./template.js";

export function toolboxOf(session: Session, caseOf: (test: Test) => PythonTest): Toolbox {
  return {
    declare: (targets, tier) =>
      declare(
        targets.map(({ test, depth }) => ({ test: caseOf(test), depth })),
        tier,
      ),
    template: (fixture) => templateFor(session, fixture),
    definersOf: (name) => definersOf(session.program, name),
    fake: (contract, real) => fakeOf(session.program, contract, real),
  };
}
