import { type ClassHierarchy, hierarchyOf, membersOf } from "../resolve/classes.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { definitionBoundBy } from "../syntax/definitions.js";
import { assignedValue } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import { fixtureCall } from "./fixtures.js";
import { matchesName } from "./fnmatch.js";

/** A test as pytest would collect it, before parametrisation. */
export interface PythonTest {
  readonly id: string;
  /** The module that pytest collects it from. */
  readonly module: Module;
  /** The names in its id: its classes, then its own. The first one is a module-level name. */
  readonly names: readonly string[];
  /**
   * Its `def`, which may be inherited or imported. For `test_x = make_test()` it is the assigned value. For a class
   * that inherits all its tests from a library, it is the class.
   */
  readonly code: ModuleNode;
  /** The classes around it, outermost first. */
  readonly classes: readonly ClassHierarchy[];
}

const TEST_LIBRARY = /test|Case$/i;

export function casesIn(program: PythonProgram, module: Module): PythonTest[] {
  const { scope } = module.source;
  if (assignedValue(scope.bindings.get("__test__")?.at(-1))?.type === "false") return [];
  const isDeleted = (name: string) => scope.bindings.get(name)?.at(-1)?.parent?.type === "delete_statement";
  return program
    .namespaceOf(module)
    .flatMap(([name, binding]) => (isDeleted(name) ? [] : collect([name], binding, [])));

  function collect(names: readonly string[], binding: ModuleNode, classes: readonly ClassHierarchy[]): PythonTest[] {
    const { pythonClasses, pythonFunctions } = program.files.settings;
    const name = names.at(-1) ?? "";
    const node = definitionBoundBy(binding.node) ?? assignedValue(binding.node);
    if (!node) return [];
    const code = { module: binding.module, node };
    const found: PythonTest = { id: [module.path, ...names].join("::"), module, names, code, classes };

    if (node.type !== "class_definition") {
      const inUnittest = classes.at(-1)?.externalBases.some(mayBeTestCase);
      const isNamedSo = inUnittest ? name.startsWith("test") || name === "runTest" : matchesName(name, pythonFunctions);
      // With a Hypothesis state machine, `TestFoo = Machine.TestCase` defines a test class.
      const isComputedClass = node.type === "attribute" && classes.length === 0 && matchesName(name, pythonClasses);
      const isTestFunction = isNamedSo && mayBeFunction(program, code) && !fixtureCall(program, code);
      return isTestFunction || isComputedClass ? [found] : [];
    }

    if (classes.some((outer) => outer.classes[0]?.node === node)) return [];
    const hierarchy = hierarchyOf(program, code);
    const members = membersOf(hierarchy);
    const flag = assignedValue(members.get("__test__")?.node)?.type;
    const isPlain = (matchesName(name, pythonClasses) || flag === "true") && !members.has("__init__");
    // Production classes have methods such as `test_connection`, so there the base must come from a test library, or the class must be named as a test.
    const isUnittest = hierarchy.externalBases.some(
      (base) => mayBeTestCase(base) && (code.module.isTestSide || TEST_LIBRARY.test(base) || name.includes("Test")),
    );
    if (flag === "false" || !(isPlain || isUnittest)) return [];
    const methods = [...members].flatMap(([member, at]) => collect([...names, member], at, [...classes, hierarchy]));
    const inheritsUnseen = isPlain && hierarchy.externalBases.some((base) => !isStandard(base));
    return methods.length === 0 && inheritsUnseen ? [{ ...found, classes: [...classes, hierarchy] }] : methods;
  }
}

/** A base from a library may be a `TestCase`. Assuming so is the safe choice. */
function mayBeTestCase(base: string): boolean {
  return base.endsWith("TestCase") || !isStandard(base);
}

export function isStandard(base: string): boolean {
  return /^(builtins|abc|typing|typing_extensions|enum|collections|unittest|pydantic)\./.test(base);
}

/** `test_x = make_test(…)` is a test, but `test_data = load(…)` is not. Only the project's factories are checked. */
function mayBeFunction(program: PythonProgram, { module, node }: ModuleNode): boolean {
  if (node.type === "function_definition" || node.type === "lambda") return true;
  if (node.type !== "call") return program.definition(module, node)?.node.type === "function_definition";
  const [callee] = node.children;
  if (callee?.type === "call" || /partial|^pytest\.mark/.test(program.externalName(module, callee))) return true;
  const factory = program.definition(module, callee)?.node;
  return factory?.type === "function_definition" && factory.children.some(definesFunction);
}

function definesFunction(node: Node): boolean {
  return node.type === "function_definition" || node.type === "lambda" || node.children.some(definesFunction);
}
