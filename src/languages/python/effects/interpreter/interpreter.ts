import type { Certainty } from "../../../../engine/facts/effects.js";
import { hierarchyOf, membersOf } from "../../resolve/classes.js";
import type { ModuleNode, PythonProgram } from "../../resolve/program.js";
import { decoratorsOf, nameOfDefinition } from "../../syntax/definitions.js";
import { child, type Node } from "../../syntax/node.js";
import type { EntryPoints } from "../entry-points.js";
import type { RouteFinder } from "../routes.js";
import { enter } from "./calls.js";
import { closure, parametersIn, roleOf, uncalledFunctionsIn } from "./definitions.js";
import { evaluate } from "./expressions.js";
import { type CallSummary, type ClassInfo, type Interpreter, StackFrame } from "./frame.js";
import { annotated } from "./lookup.js";
import { execute } from "./statements.js";
import type { CallArguments, FunctionValue, PyValue } from "./value.js";
import { hashOfCall } from "./value-hash.js";
import {
  container,
  DATA,
  dictionary,
  locationKey,
  NONE,
  sequence,
  UNKNOWN,
  UNKNOWN_ARGUMENTS,
  union,
} from "./values.js";
import { widenArguments } from "./widen.js";

/** The limits on call depth: from a test, within production code, and for code that runs on import. */
export const MAX_TEST_DEPTH = 14;
const MAX_PRODUCTION_DEPTH = 6;
const MAX_IMPORT_DEPTH = 3;
/** After this many statements in a production function and its callees, its other calls get a lower depth limit. */
const LONG_FUNCTION_STEPS = 100;
const LONG_FUNCTION_DEPTH = 1;

/** Each key covers all inputs, including the depth left, so a result never depends on earlier queries. */
export class ResultCache {
  readonly calls = new Map<number, CallSummary>();
  readonly constants = new Map<string, PyValue>();
  readonly classes = new Map<Node, ClassInfo>();
}

/** An abstract interpreter: it runs Python code on partly known values, to find its effects. */
export class CachingInterpreter implements Interpreter {
  readonly #own = new ResultCache();

  constructor(
    readonly program: PythonProgram,
    readonly entryPoints: EntryPoints,
    readonly routeHandler: RouteFinder,
    readonly mode: Certainty,
    /** Only for production code, which does not change during a run. */
    private readonly shared: ResultCache,
  ) {}

  classAt(code: ModuleNode): ClassInfo {
    return cached(this.#cacheFor(code.module.isTestSide).classes, code.node, () => {
      const hierarchy = hierarchyOf(this.program, code);
      return { ...hierarchy, members: membersOf(hierarchy) };
    });
  }

  constant(expression: ModuleNode, reader: StackFrame): PyValue {
    const depthLeft = Math.min(reader.depthLeft - 1, MAX_IMPORT_DEPTH);
    if (depthLeft < 0) return UNKNOWN;
    const { isTestSide } = expression.module;
    return cached(this.#cacheFor(isTestSide).constants, `${this.mode} ${depthLeft} ${locationKey(expression)}`, () => {
      const value = evaluate(new StackFrame(this, expression, depthLeft), expression.node);
      // An empty container in a module or a class is probably filled later.
      return value.kind === "data" && value.truth === false && (value.exact || value.entries) ? DATA : value;
    });
  }

  run(callee: FunctionValue, passed: CallArguments, caller: StackFrame): CallSummary {
    const { isTestSide, source } = callee.code.module;
    const { patches } = caller;
    const isLong = caller.skipsUndecided && caller.steps > LONG_FUNCTION_STEPS;
    const productionLimit = isLong ? LONG_FUNCTION_DEPTH : MAX_PRODUCTION_DEPTH;
    const depthLeft = Math.min(caller.depthLeft - 1, isTestSide ? MAX_TEST_DEPTH : productionLimit);
    const args =
      isTestSide || nameOfDefinition(callee.code.node) === "__getattr__" ? passed : widenArguments(passed, source);
    const { digest, holdsTestCode } = hashOfCall(callee, args, `${this.mode}${depthLeft}${patches}`);
    return cached(this.#cacheFor(holdsTestCode || patches.length > 0).calls, digest, () =>
      runBody(new StackFrame(this, callee.code, depthLeft, patches), callee, args),
    );
  }

  #cacheFor(isTestSide: boolean): ResultCache {
    return isTestSide ? this.#own : this.shared;
  }
}

function cached<Key, Result>(results: Map<Key, Result>, key: Key, compute: () => Result): Result {
  let result = results.get(key);
  if (result === undefined) {
    result = compute();
    results.set(key, result);
  }
  return result;
}

function runBody(frame: StackFrame, callee: FunctionValue, args: CallArguments): CallSummary {
  const { node, module } = callee.code;
  const outer = frame.patches;
  frame.variables = new Map(callee.captured);
  bindParameters(frame, callee.receiver ? { ...args, positional: [callee.receiver, ...args.positional] } : args);
  if (module.isTestSide && roleOf(node) === "patched")
    for (const decorator of decoratorsOf(node)) evaluate(frame, decorator);
  const body = child(node, "body");
  if (node.type === "lambda") frame.returned.push(evaluate(frame, body));
  else if (execute(frame, body) === "continues") frame.returned.push(NONE);
  // If test code defines a function and does not call it, something else does: it is a route, a command or a callback.
  if (module.isTestSide)
    for (const inner of uncalledFunctionsIn(node)) enter(frame, closure(frame, inner), UNKNOWN_ARGUMENTS);
  const { effects, uses, steps, yielded, returned } = frame;
  return {
    value: yielded.length > 0 ? container(yielded) : returned.length > 0 ? union(returned) : UNKNOWN,
    receiver: callee.receiver && frame.variables.get(parametersIn(node)[0]?.name.text ?? ""),
    effects,
    uses,
    steps,
    patches: module.isTestSide ? (frame.patchesAtYield ?? frame.patches) : outer,
  };
}

function bindParameters(frame: StackFrame, { positional, keywords, open }: CallArguments): void {
  const { module, interpreter } = frame;
  const parameters = parametersIn(frame.code);
  let taken = 0;
  for (const { name, annotation, defaultValue, variadic } of parameters) {
    let value: PyValue | undefined;
    if (name.parent?.type === "dictionary_splat_pattern") {
      const extra = new Map([...keywords].filter(([key]) => !parameters.some((other) => other.name.text === key)));
      value = open ? container([...extra.values(), UNKNOWN]) : dictionary(extra);
    } else if (variadic) {
      value = open && taken >= positional.length ? container([UNKNOWN]) : sequence(positional.slice(taken));
      taken = positional.length;
    } else {
      value =
        positional[taken++] ??
        keywords.get(name.text) ??
        (defaultValue && !open ? interpreter.constant({ module, node: defaultValue }, frame) : UNKNOWN);
    }
    if (value.kind === "unknown" && annotation) value = annotated(frame, { module, node: annotation });
    frame.variables.set(name.text, value);
  }
}
