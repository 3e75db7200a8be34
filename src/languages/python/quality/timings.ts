import type { Fix, PytestInspector } from "../../../engine/facts/quality.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import { asMark, decorationsOf, marksOf } from "../discovery/marks.js";
import { requestingParameters } from "../discovery/requests.js";
import type { Session } from "../discovery/session.js";
import type { Cast } from "../discovery/test-setup.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { bodyOf } from "../syntax/definitions.js";
import { assignedValue, calleeName } from "../syntax/expressions.js";
import { child, isGlobal, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { claimsOf } from "./claims.js";
import { decorate, importing } from "./edits.js";
import { behind, ingredientsOf, nodesIn } from "./reading.js";
import type { Xdist } from "./xdist.js";

const MARK = /^perf(ormance)?$/;
const CLOCK = /^(time\.(time|perf_counter|monotonic)(_ns)?|timeit\.(timeit|repeat|default_timer))$/;
const ABOUT_SPEED = /perf(ormance)?(_|\b)|speed|latency|throughput|benchmark|(_|\b)(fast|quick)/i;
const ABOUT_WAITING = /time_?out|timed|sleep|delay|cancel|block|wait|retry/i;
const KNOWS_XDIST = /xdist|worker_?id|workerinput|numprocesses/i;
const SKIP = 'pytest.mark.skipif("PYTEST_XDIST_WORKER" in os.environ, reason="timings need a serial run")';

export function parallelTimingOf(
  session: Session,
  xdist: Xdist,
  test: PythonTest,
  cast: Cast,
): ReturnType<PytestInspector["parallelTimingOf"]> {
  const { program } = session;
  const marks = marksOf(program, test).map(({ name }) => name);
  const mark = marks.find((name) => MARK.test(name));
  if (!(mark || assertsSpeed(program, test)) || marks.includes("skip") || !xdist.isUsed()) return undefined;
  if (bodyOf(test.code.node).some(({ children: [first] }) => calleeName(first) === "skip")) return undefined;
  // pytest-benchmark turns itself off under xdist.
  if (requestingParameters(test.code).some(({ text }) => text === "benchmark")) return undefined;
  const isLeftOut = (expression: string | undefined) =>
    expression !== undefined &&
    (marks.some((name) => new RegExp(`not\\s+(\\([^)]*)?\\b${name}\\b`).test(expression)) ||
      (!/\bnot\b/.test(expression) && !marks.some((name) => expression.includes(name))));
  if (xdist.runs().length > 0 && xdist.runs().every((run) => isLeftOut(run.marks))) return undefined;

  const decorations = decorationsOf(program, test).map((decoration) => asMark(program, decoration) ?? decoration);
  const own = [
    ...decorations.filter((part) => !("name" in part && part.name === "xdist_group")),
    test.code,
    ...cast.fixtures.map((fixture) => fixture.code).filter(skips),
  ];
  const hooks = [...session.conftestsOf(test.module.path), ...session.plugins()].map(({ source }) => source.text);
  const isHooked =
    !!mark && hooks.some((text) => KNOWS_XDIST.test(text) && text.includes(mark) && /skip|deselect/.test(text));
  if (isHooked || own.some((part) => knowsXdist(program, part))) return undefined;
  return { sign: mark ? `is marked ${code(mark)}` : "asserts that something is quick", fix: skipFor(test.code) };
}

function skips({ node }: ModuleNode): boolean {
  return nodesIn(node, "call").some((call) => calleeName(call) === "skip");
}

/** Also through the constants and helpers that it names. */
function knowsXdist(program: Program, { module, node }: ModuleNode): boolean {
  const named = nodesIn(node, "identifier").flatMap((name) => {
    const target = isGlobal(name) && !name.binds ? program.global(module, name.text) : undefined;
    if (target?.kind !== "symbol" || !target.module.isTestSide) return [];
    return textOf(target.module.source, assignedValue(target.binding) ?? target.binding.parent ?? target.binding);
  });
  return [textOf(module.source, node), ...named].some((text) => KNOWS_XDIST.test(text));
}

/** An upper bound on a measured time. A generous one, or one on a timeout, is there to catch a hang. */
function assertsSpeed(program: Program, { id, code: { module, node: test } }: PythonTest): boolean {
  const text = textOf(module.source, test);
  if (!/time|perf_counter|monotonic/.test(text)) return false;
  const readsClock = (expression: Node) =>
    ingredientsOf(expression)
      .flatMap((node) => nodesIn(node, "call"))
      .some((call) => CLOCK.test(program.externalName(module, child(call, "function"))));
  const isDuration = (node: Node) =>
    /^(binary_operator|call)$/.test(behind(node).type) &&
    readsClock(node) &&
    !/^(abs|time|int)$/.test(calleeName(behind(node)));
  const assertions = [
    ...nodesIn(test, "assert_statement"),
    ...nodesIn(test, "call").filter((call) => calleeName(call).startsWith("assert")),
  ];
  return assertions.flatMap(claimsOf).some(({ relation, operands }) => {
    const [measured, bound] = relation.startsWith(">") ? operands.toReversed() : operands;
    if (!/^[<>]/.test(relation) || !measured || !bound || !isDuration(measured) || readsClock(bound)) return false;
    return ABOUT_SPEED.test(id) || (Number(behind(bound).text || Number.NaN) <= 1 && !ABOUT_WAITING.test(text));
  });
}

function skipFor({ module: { source }, node }: ModuleNode): Fix | undefined {
  const imports = node.type === "function_definition" ? importing(source, "os", "pytest") : undefined;
  return imports && { safety: "safe", edits: [...imports, decorate(source, node, SKIP)] };
}
