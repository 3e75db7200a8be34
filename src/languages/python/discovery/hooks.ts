import { type ClassHierarchy, methodOf } from "../resolve/classes.js";
import { definitionOf, type ModuleNode, type PythonProgram } from "../resolve/program.js";
import type { PythonTest } from "./cases.js";
import { fixtureCall } from "./fixtures.js";

/** An xunit-style function that pytest or unittest calls around tests. */
export interface XunitHook {
  /** `function` applies to the tests outside classes, and `method` to those in its class. */
  readonly scope: "module" | "function" | "class" | "method";
  readonly phase: "setup" | "teardown";
}

function hooks(scope: XunitHook["scope"], phase: XunitHook["phase"], names: string): [string, XunitHook][] {
  return names.split(" ").map((name) => [name, { scope, phase }]);
}

/** The hooks that a module can define, in the order in which they run. */
export const MODULE_HOOKS: ReadonlyMap<string, XunitHook> = new Map([
  ...hooks("module", "setup", "setup_module setUpModule setup"),
  ...hooks("function", "setup", "setup_function"),
  ...hooks("function", "teardown", "teardown_function"),
  ...hooks("module", "teardown", "teardown_module tearDownModule teardown"),
]);

/** The hooks that a class can define, in the order in which they run. `setUpTestData` and the `_` ones are Django's. */
export const CLASS_HOOKS: ReadonlyMap<string, XunitHook> = new Map([
  ...hooks("class", "setup", "setup_class setUpClass setUpTestData"),
  ...hooks("method", "setup", "_pre_setup setup_method setup setUp asyncSetUp"),
  ...hooks("method", "teardown", "asyncTearDown tearDown teardown teardown_method _post_teardown"),
  ...hooks("class", "teardown", "tearDownClass teardown_class"),
]);

/** A hook that applies to one test. */
export interface TestHook extends XunitHook {
  readonly name: string;
  /** Its `def`. */
  readonly code: ModuleNode;
  /** The class around the test that defines or inherits it. Undefined for a module's hook. */
  readonly owner: ClassHierarchy | undefined;
  /** Whether a subclass overrides it, so that it runs only through `super()`. */
  readonly isOverridden: boolean;
}

const SCOPE_ORDER = { module: 0, class: 1, function: 2, method: 2 };

/** In the order in which they run. A fixture that has a hook's name is not a hook. */
export function hooksOf(program: PythonProgram, { module, classes }: PythonTest): TestHook[] {
  const ofModule = [...MODULE_HOOKS].flatMap(([name, hook]) => {
    if (hook.scope === "function" && classes.length > 0) return [];
    const code = definitionOf(program.member(module, name));
    if (code?.node.type !== "function_definition") return [];
    return { ...hook, name, code, owner: undefined, isOverridden: false };
  });
  const ofClasses = classes.flatMap((owner) =>
    [...CLASS_HOOKS].flatMap(([name, hook]) =>
      owner.classes
        .flatMap((one) => methodOf({ classes: [one] }, name) ?? [])
        .map((code) => ({ ...hook, name, code, owner, isOverridden: code.node !== methodOf(owner, name)?.node })),
    ),
  );
  const rank = ({ phase, scope }: XunitHook) => (phase === "setup" ? SCOPE_ORDER[scope] : 5 - SCOPE_ORDER[scope]);
  return [...ofModule, ...ofClasses]
    .filter(({ code }) => !fixtureCall(program, code))
    .sort((a, b) => rank(a) - rank(b));
}
