import { lazy, memoize, unique } from "../../../engine/collections.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { mentionsIn } from "../semantics/mentions.js";
import { assignedValue, positionalArguments, stringValue } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import { mutabilityOf } from "./mutability.js";
import { isWrite } from "./writes.js";

/** A use of something outside the tests that lasts for the whole run. */
export interface Access {
  readonly address: string;
  readonly label: string;
  readonly writes: boolean;
}

/** What is written through such a proxy goes to the current request or application, and ends with it. */
const CONTEXT_BOUND = /^werkzeug\.(local\.)?LocalProxy$/;

/**
 * A test's uses of production variables and of the environment, where some test changes one and nothing sets it
 * back. A later test may count on that.
 */
export function leaksIn(analysis: Analysis): (test: PythonTest) => Access[] {
  const { session, program, setupOf } = analysis;
  const accessesOf = memoize((node: Node) =>
    memoize((module: ModuleNode["module"]) => accessesIn(program, { module, node })),
  );
  const of = ({ module, node }: ModuleNode) => accessesOf(node)(module);

  const leaked = lazy(() => {
    const tests = session.modules().flatMap(session.casesIn);
    const left = tests
      .filter(({ code }) => mayWrite(code.node))
      .flatMap((test) => {
        const writes = of(test.code).filter(({ writes }) => writes);
        if (writes.length === 0) return [];
        const setUp = [...setupOf(test).fixtures.keys()].map((fixture) => fixture.code);
        const hooks = analysis.surroundingsOf(test.module).flatMap(({ filled }) => [...analysis.digests.reach(filled)]);
        const classes = test.classes.flatMap((lineage) => lineage.classes).filter(() => analysis.rigidityOf(test));
        const tidied = [...setUp, ...hooks.flatMap(({ parts }) => parts), ...classes].flatMap(of);
        const isOnly = ({ address }: Access) =>
          [...writes, ...tidied].filter((other) => other.address === address).length === 1;
        return writes.filter(isOnly);
      });
    return new Set(left.map(({ address }) => address));
  });
  return (test) => (leaked().size > 0 ? of(test.code).filter(({ address }) => leaked().has(address)) : []);
}

/** A cheap look at the syntax, so that most tests need no name resolved. */
function mayWrite(node: Node): boolean {
  return mentionsIn(node).globals.some((name) => {
    let top = name;
    while (top.parent && top.parent.children[0] === top && /^(attribute|subscript)$/.test(top.parent.type))
      top = top.parent;
    return top !== name && (top.field === "left" || top.parent?.parent?.type === "expression_statement");
  });
}

function accessesIn(program: Program, { module, node }: ModuleNode): Access[] {
  return unique(mentionsIn(node).globals).flatMap((name) => {
    let [use, target] = [name, program.variable(module, name)];
    while (target && target.kind !== "symbol" && use.field === "object" && use.parent) {
      if (target.kind === "external" && target.name === "os.environ") break;
      [use, target] = [use.parent, program.attribute(target, child(use.parent, "attribute")?.text ?? "")];
    }
    // A change inside `with` or `try` is most likely taken back at its end.
    const writes = () =>
      !enclosing(use, "with_statement", "try_statement") && (use.field === "left" || isWrite(program, module, use));
    if (target?.kind === "external" && /^os\.(environ|getenv)$/.test(target.name)) {
      const key = keyOf(use);
      return key ? { address: `$${key}`, label: `the environment variable ${code(key)}`, writes: writes() } : [];
    }
    const value = target?.kind === "symbol" && !target.module.isTestSide ? assignedValue(target.binding) : undefined;
    if (target?.kind !== "symbol" || !value) return [];
    if (CONTEXT_BOUND.test(program.externalName(target.module, child(value, "function")))) return [];
    const isObject =
      value.type === "call" && mutabilityOf(program, { module: target.module, node: value }) === "object";
    // What a method of an application or a logger does is not known, but an assignment to it is plain.
    const changes = writes() && !(isObject && enclosing(use, "call")?.start === use.start);
    return {
      address: `${target.module.path} ${target.name}`,
      label: `the variable ${code(target.name)}`,
      writes: changes,
    };
  });
}

/** `KEY` in `os.environ["KEY"]`, `os.environ.get("KEY")` and `os.getenv("KEY")`. */
function keyOf({ parent }: Node): string | undefined {
  const call = parent?.type === "attribute" ? parent.parent : parent;
  return stringValue(child(parent, "subscript") ?? positionalArguments(call)[0]);
}
