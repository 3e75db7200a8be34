import type { Objection, Suite } from "../model/language.js";
import { pathOfTest } from "../model/suite.js";
import type { Relocation } from "../references/moves.js";
import { verifyReferences } from "../references/verify.js";
import { newId, type SuiteChange } from "./suite-change.js";

/** Whatever names a test from outside (CI, CODEOWNERS, lint settings) treats it as before. */
export function referenceParity(outcome: SuiteChange): Objection[] {
  return verifyReferences(outcome.before.tree, outcome.after.tree, relocationsOf(outcome), outcome.before.allRunners);
}

export function relocationsOf(outcome: Pick<SuiteChange, "before" | "after" | "ids" | "movedFiles">): Relocation[] {
  const aliasesIn = (suite: Suite) => new Map(suite.files.map(({ path, aliases }) => [path, aliases]));
  const [old, now] = [aliasesIn(outcome.before), aliasesIn(outcome.after)];
  const address = (id: string, aliases: typeof old) => {
    const path = pathOfTest(id);
    return { id, path, aliases: aliases.get(path) ?? [] };
  };
  return [
    ...outcome.before.files.flatMap(({ tests }) =>
      tests.map(({ id }) => ({ from: address(id, old), to: address(newId(outcome, id), now) })),
    ),
    ...[...outcome.movedFiles].map(([from, to]) => ({
      from: { path: from, aliases: [] },
      to: { path: to, aliases: [] },
    })),
  ];
}
