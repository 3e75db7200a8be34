import type { Fix, SpeedTest } from "../../../engine/facts/quality.js";
import type { PythonTest } from "../discovery/cases.js";
import { asMark } from "../discovery/marks.js";
import type { Session } from "../discovery/session.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { addImports } from "../rewrite/add-imports.js";
import { bodyOf, isDocstring } from "../syntax/definitions.js";
import { assignedValue, calleeName, stringValue } from "../syntax/expressions.js";
import { child, isGlobal, type Node } from "../syntax/node.js";
import { assertedConditions } from "./conditions.js";
import { decorate } from "./edits.js";
import { hasCallTo, nodesIn } from "./syntax-queries.js";
import { followVariables, inputsOf, isLocalVariable } from "./variables.js";

const MARK = /^perf(ormance)?$/;
const CLOCK = /^(time\.(time|perf_counter|monotonic)(_ns)?|timeit\.(timeit|repeat|default_timer))$/;
const ABOUT_SPEED = /perf(ormance)?(_|\b)|speed|latency|throughput|benchmark|(_|\b)(fast|quick)/i;
const ABOUT_WAITING = /time_?out|timed|sleep|delay|cancel|block|wait|retry/i;
const ABOUT_XDIST = /xdist|worker_?id|workerinput|numprocesses/i;
const SKIP = 'pytest.mark.skipif("PYTEST_XDIST_WORKER" in os.environ, reason="timings need a serial run")';

export function speedTestOf(session: Session, test: PythonTest): SpeedTest | undefined {
  const { program } = session;
  const setup = session.setupOf(test);
  const marks = setup.marks.map(({ name }) => name);
  const speedMark = marks.find((name) => MARK.test(name));
  if (!(speedMark || assertsSpeed(program, test)) || marks.includes("skip")) return undefined;
  if (bodyOf(test.code.node).some(({ children: [first] }) => calleeName(first) === "skip")) return undefined;
  // pytest-benchmark turns itself off under xdist.
  if (setup.parameters.some(({ name }) => name === "benchmark")) return undefined;

  const decorations = setup.decorations.map((decoration) => asMark(program, decoration) ?? decoration);
  const skipsMark = ({ source: { root } }: Module) =>
    !!speedMark && [ABOUT_XDIST, new RegExp(speedMark), /skip|deselect/].every((words) => mentions(root, words));
  const maySkip = [
    ...decorations.filter((part) => !("name" in part && part.name === "xdist_group")),
    test.code,
    ...[...setup.fixtures.keys()].map(({ code }) => code).filter(({ node }) => hasCallTo(node, /^skip$/)),
  ];
  const isSkipped =
    [...session.conftestsOf(test.module.path), ...session.plugins()].some(skipsMark) ||
    maySkip.some((code) => checksForXdist(program, code));
  return isSkipped ? undefined : { marks, speedMark, fix: skipFix(test.code) };
}

/** Searches the names and strings in the code, but not local variables, comments or docstrings. */
function mentions(root: Node, words: RegExp): boolean {
  return (
    nodesIn(root, "identifier").some((name) => words.test(name.text) && !isLocalVariable(name)) ||
    nodesIn(root, "string").some((node) => words.test(stringValue(node) ?? "") && !isDocstring(node.parent))
  );
}

/** Also through the constants and helpers that it uses. */
function checksForXdist(program: PythonProgram, { module, node }: ModuleNode): boolean {
  const used = nodesIn(node, "identifier").flatMap((name) => {
    const target = isGlobal(name) && !name.binds ? program.global(module, name.text) : undefined;
    if (target?.kind !== "symbol" || !target.module.isTestSide) return [];
    return assignedValue(target.binding) ?? target.binding.parent ?? target.binding;
  });
  return [node, ...used].some((code) => mentions(code, ABOUT_XDIST));
}

/** An upper bound on a measured time. A generous bound, or one on a timeout, is only there to catch a hang. */
function assertsSpeed(program: PythonProgram, { id, code: { module, node: test } }: PythonTest): boolean {
  if (!/time|perf_counter|monotonic/.test(module.source.text)) return false;
  const readsClock = (expression: Node) =>
    inputsOf(expression)
      .flatMap((node) => nodesIn(node, "call"))
      .some((call) => CLOCK.test(program.externalName(module, child(call, "function"))));
  const isDuration = (node: Node) =>
    /^(binary_operator|call)$/.test(followVariables(node).type) &&
    readsClock(node) &&
    !/^(abs|time|int)$/.test(calleeName(followVariables(node)));
  const methods = nodesIn(test, "call").filter((call) => calleeName(call).startsWith("assert"));
  return [...nodesIn(test, "assert_statement"), ...methods]
    .flatMap(assertedConditions)
    .some(({ relation, operands }) => {
      const [measured, bound] = relation.startsWith(">") ? operands.toReversed() : operands;
      if (!/^[<>]/.test(relation) || !measured || !bound || !isDuration(measured) || readsClock(bound)) return false;
      return (
        ABOUT_SPEED.test(id) ||
        (Number(followVariables(bound).text || Number.NaN) <= 1 && !mentions(test, ABOUT_WAITING))
      );
    });
}

function skipFix({ module: { source }, node }: ModuleNode): Fix | undefined {
  const imports = node.type === "function_definition" ? addImports(source, "os", "pytest") : undefined;
  return imports && { safety: "safe", edits: [...imports, decorate(source, node, SKIP)] };
}
