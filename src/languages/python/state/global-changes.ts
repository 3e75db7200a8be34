import { memoize } from "../../../engine/collections.js";
import { type GlobalChange, type GlobalRead, type GlobalRestore, stateKey } from "../../../engine/facts/state.js";
import { excerpt } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { TestSetup } from "../discovery/setup.js";
import type { Module, ModuleNode } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { decorated, parametersOf } from "../syntax/definitions.js";
import { argumentsOf, assignedValue, calleeName, dottedParts, unparenthesized } from "../syntax/expressions.js";
import { child, descendants, enclosing, isGlobal, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { type GlobalAccess, globalAccessesIn, patchedIn } from "./global-accesses.js";

/** A function that runs for a test. */
interface RunningCode {
  readonly code: ModuleNode;
  readonly by: GlobalChange["by"];
}

/** Reads what a test and the code around it do with the environment, dependency overrides and production variables. */
export function globalReaders(analysis: Analysis) {
  const { program, session } = analysis;
  const accessesIn = perCode((code) => globalAccessesIn(program, code));
  const patchesIn = perCode((code) => patchedIn(program, code));
  const writesIn = perCode((code) =>
    // A production variable that is changed inside `with` or `try` is most likely restored there.
    accessesIn(code).filter((access) => access.action !== "read" && !(isVariable(access) && isInCleanupBlock(access))),
  );

  function codeFor(test: PythonTest): RunningCode[] {
    const { fixtures, hooks } = session.setupOf(test);
    return [
      { code: test.code, by: "test" },
      ...[...fixtures.keys()].map(
        ({ code, scope }): RunningCode => ({ code, by: scope === "session" ? "global-setup" : "setup" }),
      ),
      ...hooks.map(({ code, phase }) => ({ code, by: phase })),
    ];
  }

  /** The writes of a function, except those that clean up. */
  const changesIn = perCode((code) =>
    writesIn(code).filter((write, _, all) => {
      if (isVariable(write)) return true;
      const isNested = isInNestedFunction(code, write);
      const undoes = (other: GlobalAccess) =>
        other !== write &&
        stateKey(other.state) === stateKey(write.state) &&
        (isNested || (write.action === "restore" && other.node.start < write.node.start));
      return !isInTeardownPart(code, write.node) && !all.some(undoes);
    }),
  );

  function changesOf(test: PythonTest): GlobalChange[] {
    return codeFor(test).flatMap(({ code, by }) =>
      (by === "teardown" ? [] : changesIn(code))
        .filter((write) => write.state.kind !== "dependency-override" || outlivesTest(session.setupOf(test), write))
        .map((write): GlobalChange => {
          const { path, source } = write.module;
          const { start } = write.node;
          return {
            state: write.state,
            by,
            at: { path, line: source.lineAt(start), offset: start, text: excerpt(textOf(source, write.node)) },
            mayBeRestore: write.action !== "set" || isInNestedFunction(code, write),
            isInCleanupBlock: isInCleanupBlock(write),
          };
        }),
    );
  }

  function restoresIn(code: ModuleNode, isTeardown: boolean): GlobalRestore[] {
    const byWrites = writesIn(code).flatMap((write): GlobalRestore[] => {
      const { state, action, module, node } = write;
      const itself = { path: module.path, start: node.start, end: node.end };
      if (isVariable(write)) return [{ state, isCertain: true, except: itself }];
      // A nested function may be a finalizer, which runs last wherever it is defined.
      const runsLast = isTeardown || isInTeardownPart(code, node) || isInNestedFunction(code, write);
      if (action === "set" && !runsLast) return [];
      const isCertain = typeof state.key[0] === "string" && action !== "update";
      return [{ state, isCertain, except: runsLast ? itself : { ...itself, end: code.node.end } }];
    });
    return [...byWrites, ...patchesIn(code).map((state) => ({ state, isCertain: false }))];
  }

  /** The restores in the functions that the code calls directly or registers as finalizers. Whether they run late enough is not known. */
  function restoresInHelpers(setup: TestSetup, caller: ModuleNode, isTeardown: boolean): GlobalRestore[] {
    return descendants(decorated(caller.node), "call").flatMap((call) => {
      const isFinalizer = /^(addCleanup|addfinalizer)$/.test(calleeName(call));
      const callee = isFinalizer ? argumentsOf(call)[0] : child(call, "function");
      const method = isSelf(child(callee, "object")) ? child(callee, "attribute") : undefined;
      const helper = method ? setup.method(method.text) : program.definition(caller.module, callee);
      const restores = helper ? restoresIn(helper, isTeardown || isFinalizer || isInTeardownPart(caller, call)) : [];
      return restores.map((restore) => ({ ...restore, isCertain: false }));
    });
  }

  function restoresOf(test: PythonTest): GlobalRestore[] {
    const setup = session.setupOf(test);
    const direct = [
      ...codeFor(test).map(({ code, by }) => ({ code, isTeardown: by === "teardown" })),
      ...setup.decorations.map((code) => ({ code, isTeardown: false })),
    ].flatMap(({ code, isTeardown }) => [
      ...restoresIn(code, isTeardown),
      ...restoresInHelpers(setup, code, isTeardown),
    ]);
    // Set-up that uses a production variable at all is assumed to save and restore it.
    const around = [
      ...[...setup.fixtures.keys()].map(({ code }) => code),
      ...analysis.hooksAndEffectsOf(test.module).flatMap(({ resolved }) => analysis.digests.reachedCode(resolved)),
      ...(analysis.flattenBlockerOf(test) ? test.classes.flatMap(({ classes }) => classes) : []),
    ];
    const saved = around.flatMap(accessesIn).filter((access) => isVariable(access) && isImportedByModule(access));
    // A fixture that returns a copy of a whole mapping lets the test put it back.
    const copied = [...setup.fixtures.keys()].flatMap(({ code }) => accessesIn(code)).filter(isReturnedCopy);
    return [
      ...direct,
      ...copied.map(({ state }) => ({ state, isCertain: false })),
      ...saved.map(({ state }) => ({ state, isCertain: true })),
    ];
  }

  function readsOf(test: PythonTest): GlobalRead[] {
    const named = accessesIn(test.code).filter(
      ({ state }) => state.kind !== "dependency-override" && typeof state.key[0] === "string",
    );
    return [...new Map(named.map(({ state }) => [stateKey(state), { state }])).values()];
  }

  return { changesOf, restoresOf, readsOf };
}

function perCode<Result>(compute: (code: ModuleNode) => Result): (code: ModuleNode) => Result {
  const inModule = memoize((module: Module) => memoize((node: Node) => compute({ module, node })));
  return ({ module, node }) => inModule(module)(node);
}

function isVariable({ state }: GlobalAccess): boolean {
  return state.kind === "production-variable";
}

function isImportedByModule({ node }: GlobalAccess): boolean {
  return dottedParts(node)?.some(isGlobal) ?? false;
}

function isReturnedCopy({ state, node }: GlobalAccess): boolean {
  return state.key.length === 0 && enclosing(node, "return_statement", "yield") !== undefined;
}

function isInCleanupBlock({ node }: GlobalAccess): boolean {
  return enclosing(node, "with_statement", "try_statement") !== undefined;
}

function isInNestedFunction(code: ModuleNode, { node }: GlobalAccess): boolean {
  return enclosing(node, "function_definition", "lambda") !== code.node;
}

/** In a `finally`, or after the `yield` of a fixture or a context manager. */
function isInTeardownPart(code: ModuleNode, node: Node): boolean {
  const isEarlier = (pause: Node) =>
    pause.end <= node.start && enclosing(pause, "function_definition") === enclosing(node, "function_definition");
  return !!enclosing(node, "finally_clause") || descendants(code.node, "yield").some(isEarlier);
}

/** The first parameter of a method, whatever its name. */
function isSelf(node: Node | undefined): boolean {
  const owner = node?.scope;
  return owner?.parent?.kind === "class" && parametersOf(owner.node)[0]?.name.text === node?.text;
}

/** An app outlives the test if it belongs to a module or comes from a wide fixture. */
function outlivesTest(setup: TestSetup, { module, holder }: GlobalAccess): boolean {
  const name = originOf(child(holder, "object"));
  if (!name) return false;
  if (isGlobal(name) || name.scope?.bindings.get(name.text)?.some((at) => module.source.importAt.has(at))) return true;
  const fixture = setup.fixtureFor(name.text);
  if (!fixture) return false;
  const results = [...descendants(fixture.code.node, "return_statement"), ...descendants(fixture.code.node, "yield")];
  return fixture.scope !== "function" || results.some(({ children }) => children.some(isGlobal));
}

/** The `a` of `a.b[c]`, through local variables that are set once. Undefined for the result of a call. */
function originOf(expression: Node | undefined): Node | undefined {
  const node = expression && unparenthesized(expression);
  if (node?.type === "attribute" || node?.type === "subscript") return originOf(node.children[0]);
  if (node?.type !== "identifier") return undefined;
  const [only, other] = (!isGlobal(node) && node.scope?.bindings.get(node.text)) || [];
  const value = other ? undefined : assignedValue(only);
  return value && value.end <= node.start ? originOf(value) : node;
}
