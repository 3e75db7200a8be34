import { memoize } from "../../../engine/collections.js";
import type { PythonTest } from "../discovery/cases.js";
import { asMark } from "../discovery/marks.js";
import type { Session } from "../discovery/session.js";
import type { Module } from "../resolve/program.js";
import { bodyOf, decorated, decoratorsOf, isDocstring, nameOfDefinition, undecorated } from "../syntax/definitions.js";
import type { Node } from "../syntax/node.js";
import { mentionsIn } from "./mentions.js";
import { unusedSelf } from "./normalize.js";

/**
 * Why the test's class cannot be flattened, as a clause. Undefined for a test without a class, and for a plain class,
 * whose methods would work the same as functions.
 */
export function flattenBlockerFinder(session: Session): (test: PythonTest) => string | undefined {
  const { program } = session;
  const byClass = memoize((module: Module) =>
    memoize((name: string): string | undefined => {
      const tests = session.casesIn(module).filter(({ names }) => names[0] === name);
      const { classes = [], externalBases = [] } = tests[0]?.classes[0] ?? {};
      const [own] = classes;
      if (!own || own.module !== module || nameOfDefinition(own.node) !== name) return "it is defined elsewhere";
      if (classes.length > 1 || externalBases.length > 0) return "it has a base class";
      if (decorated(own.node).parent !== module.source.root) return "it is defined under a condition";
      if (mentionsIn(module.source.root).globals.filter(({ text }) => text === name).length > 1) {
        return "it has a subclass, or other code refers to it";
      }
      if (!decoratorsOf(own.node).every((node) => asMark(program, { module, node })))
        return "it has a decorator that is not a mark";
      const methods = new Set<Node>(tests.flatMap(({ names, code }) => (names.length === 2 ? code.node : [])));
      const members = bodyOf(own.node).filter((member, index) => index > 0 || !isDocstring(member));
      if (!members.every((member) => methods.has(undecorated(member))))
        return "it has state, set-up or helpers of its own";
      return [...methods].every(unusedSelf) ? undefined : "its methods use `self`";
    }),
  );
  return (test) => (test.classes.length > 0 ? byClass(test.module)(test.names[0] ?? "") : undefined);
}
