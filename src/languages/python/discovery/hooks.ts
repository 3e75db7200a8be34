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
