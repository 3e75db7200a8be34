import { lineageOf, membersOf } from "../../resolve/classes.js";
import type { ModuleNode, Program } from "../../resolve/program.js";
import { decoratorsOf, nameOfDefinition } from "../../syntax/definitions.js";
import { child, type Node } from "../../syntax/node.js";
import type { EntryPoints } from "../entry-points.js";
import type { Routes } from "../routes.js";
import { enter } from "./calls.js";
import { closure, leftoversIn, parametersIn, roleOf } from "./definitions.js";
import { evaluate } from "./expressions.js";
import {
  type Class,
  type Frame,
  type Machine,
  type Outcome,
  openFrame,
  type Reach,
  skipsOpenBranches,
} from "./frame.js";
import { annotated } from "./lookup.js";
import { execute } from "./statements.js";
import type { Arguments, Callable, Value } from "./value.js";
import { stampOfCall } from "./value-hash.js";
import { container, DATA, dictionary, NONE, placeOf, sequence, UNKNOWN, UNKNOWN_ARGUMENTS, union } from "./values.js";
import { blurredArguments } from "./widen.js";

/** How many calls deep the interpreter follows a test, how many of them in production code, and how many on import. */
export const TEST_FUEL = 14;
const PRODUCTION_FUEL = 6;
const IMPORT_FUEL = 3;
/** Once a production function has led through this many statements, its further calls are followed less deep. */
const TIRING_STEPS = 100;
const TIRED_FUEL = 1;

/** Results by all that they depend on, fuel included, so that none depends on what was asked before. */
export class Memory {
  readonly outcomes = new Map<number, Outcome>();
  readonly constants = new Map<string, Value>();
  readonly classes = new Map<Node, Class>();
}

/** Runs Python code on what is known of its values, to see where it leads. */
export class Interpreter implements Machine {
  readonly #own = new Memory();

  constructor(
    readonly program: Program,
    readonly entryPoints: EntryPoints,
    readonly routes: Routes,
    readonly reach: Reach,
    /** For production code alone, which is the same in all trees of a run. */
    private readonly shared: Memory,
  ) {}

  classAt(code: ModuleNode): Class {
    return remember(this.#memoryFor(code.module.isTestSide).classes, code.node, () => {
      const lineage = lineageOf(this.program, code);
      return { ...lineage, members: membersOf(lineage) };
    });
  }

  constant(expression: ModuleNode, reader: Frame): Value {
    const fuel = Math.min(reader.fuel - 1, IMPORT_FUEL);
    if (fuel < 0) return UNKNOWN;
    const { isTestSide } = expression.module;
    return remember(this.#memoryFor(isTestSide).constants, `${this.reach} ${fuel} ${placeOf(expression)}`, () => {
      const value = evaluate(openFrame(this, expression, fuel, []), expression.node);
      // An empty container of a module or a class is there to be filled.
      return value.kind === "data" && value.truth === false && (value.exact || value.entries) ? DATA : value;
    });
  }

  run(callee: Callable, passed: Arguments, caller: Frame): Outcome {
    const { isTestSide, source } = callee.code.module;
    const { patches } = caller;
    const isTiring = skipsOpenBranches(caller) && caller.steps > TIRING_STEPS;
    const fuel = Math.min(caller.fuel - 1, isTestSide ? TEST_FUEL : isTiring ? TIRED_FUEL : PRODUCTION_FUEL);
    const args =
      isTestSide || nameOfDefinition(callee.code.node) === "__getattr__" ? passed : blurredArguments(passed, source);
    const { digest, holdsTestCode } = stampOfCall(callee, args, `${this.reach}${fuel}${patches}`);
    return remember(this.#memoryFor(holdsTestCode || patches.length > 0).outcomes, digest, () =>
      runBody(openFrame(this, callee.code, fuel, patches), callee, args),
    );
  }

  #memoryFor(isTestSide: boolean): Memory {
    return isTestSide ? this.#own : this.shared;
  }
}

function remember<Key, Result>(results: Map<Key, Result>, key: Key, compute: () => Result): Result {
  let result = results.get(key);
  if (result === undefined) {
    result = compute();
    results.set(key, result);
  }
  return result;
}

function runBody(frame: Frame, callee: Callable, args: Arguments): Outcome {
  const { node, module } = callee.code;
  const outer = frame.patches;
  frame.variables = new Map(callee.captured);
  bind(frame, callee.receiver ? { ...args, positional: [callee.receiver, ...args.positional] } : args);
  if (module.isTestSide && roleOf(node) === "patched")
    for (const decorator of decoratorsOf(node)) evaluate(frame, decorator);
  const body = child(node, "body");
  if (node.type === "lambda") frame.returned.push(evaluate(frame, body));
  else if (execute(frame, body) === "continues") frame.returned.push(NONE);
  if (module.isTestSide) runLeftovers(frame);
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

function bind(frame: Frame, { positional, keywords, open }: Arguments): void {
  const { module, machine } = frame;
  const parameters = parametersIn(frame.code);
  let taken = 0;
  for (const { node, name, annotation, fallback, variadic } of parameters) {
    let value: Value | undefined;
    if (variadic && module.source.text.startsWith("**", node.start)) {
      const extra = new Map([...keywords].filter(([key]) => !parameters.some((other) => other.name.text === key)));
      value = open ? container([...extra.values(), UNKNOWN]) : dictionary(extra);
    } else if (variadic) {
      value = open && taken >= positional.length ? container([UNKNOWN]) : sequence(positional.slice(taken));
      taken = positional.length;
    } else {
      value =
        positional[taken++] ??
        keywords.get(name.text) ??
        (fallback && !open ? machine.constant({ module, node: fallback }, frame) : UNKNOWN);
    }
    frame.variables.set(
      name.text,
      value.kind === "unknown" && annotation ? annotated(frame, { module, node: annotation }) : value,
    );
  }
}

/** Test code defines a function for someone to call: a route, a command, a callback. One that it calls itself has run. */
function runLeftovers(frame: Frame): void {
  for (const node of leftoversIn(frame.code)) enter(frame, closure(frame, node), UNKNOWN_ARGUMENTS);
}
