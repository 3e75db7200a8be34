import type { LanguageTools } from "../../../engine/model/language-tools.js";
import type { Session } from "../discovery/session.js";
import { declare } from "./declare.js";
import { definersOf, fakeOf } from "./fake/fake.js";
import { templateFor } from "./template.js";

export function toolboxOf(session: Session): LanguageTools {
  return {
    declare: (targets, tier) => declare(session, targets, tier),
    template: (fixture) => templateFor(session, fixture),
    definersOf: (name) => definersOf(session.program, name),
    fake: (contract, real) => fakeOf(session.program, contract, real),
  };
}
