import type { PythonTest } from "../discovery/cases.js";
import type { Session } from "../discovery/session.js";
import { decoratorsOf } from "../syntax/definitions.js";
import { calleeName, dottedParts } from "../syntax/expressions.js";
import { bindingsOf, child, isGlobal, type Node } from "../syntax/node.js";
import { isSelf, signatureOf } from "./arguments.js";
import { attributeName, nodesIn } from "./syntax-queries.js";

/** The parts of the standard library that cannot read or run anything of a project. */
const SELF_CONTAINED = new RegExp(
  "^(builtins\\.(?!open|eval|exec|compile|__|globals|locals|vars|dir|input|print)|os\\.path\\.(join|basename|dirname|splitext)$" +
    "|pathlib\\.Pure|pytest\\.(approx|raises)$|(json|math|re|collections|itertools|functools|operator|datetime|decimal" +
    "|fractions|string|textwrap|base64|hashlib|uuid|statistics|heapq|bisect|copy|struct|urllib\\.parse)\\.)",
);

export function usesOnlyStandardLibrary({ program, setupOf }: Session, pythonTest: PythonTest): boolean {
  const { module, node: test } = pythonTest.code;
  const { hooks, fixtures } = setupOf(pythonTest);
  if (hooks.length > 0 || [...fixtures.keys()].some(({ provider }) => provider === pythonTest.module)) return false;
  const body = child(test, "body");
  if (!body || decoratorsOf(test).length > 0 || signatureOf(test).names.some((name) => name !== "tmp_path"))
    return false;
  const isStandard = (name: Node) => {
    if (isSelf(name))
      return /^assert(Equal|NotEqual|True|False|In|NotIn|Is\w*|Raises)$/.test(attributeName(name.parent));
    if (!isGlobal(name) && !bindingsOf(name).some((at) => module.source.importAt.has(at))) return true;
    let whole = name;
    while (whole.parent?.type === "attribute" && dottedParts(whole.parent)) whole = whole.parent;
    return SELF_CONTAINED.test(program.externalName(module, whole) + (name.binds ? "." : ""));
  };
  const computes =
    nodesIn(body, "call").some((call) => !calleeName(call).startsWith("assert")) ||
    nodesIn(body, "binary_operator").length > 0;
  const definesCode = nodesIn(body, "class_definition").length + nodesIn(body, "function_definition").length > 0;
  return computes && !definesCode && nodesIn(body, "identifier").every((name) => !name.scope || isStandard(name));
}
