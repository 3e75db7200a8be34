import { type Lineage, lineageOf, membersOf } from "../resolve/classes.js";
import type { Module, ModuleNode, Program } from "../resolve/program.js";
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
  /** The names in its id: its classes, then its own. The first is a name of the module's. */
  readonly names: readonly string[];
  /**
   * Its `def`, which may be inherited or imported from another module. For a test that is computed, it is the
   * assigned value, and for a class whose tests all come from a library, the class.
   */
  readonly code: ModuleNode;
  /** The classes around it, outermost first. */
  readonly classes: readonly Lineage[];
}

export function casesIn(program: Program, module: Module): PythonTest[] {
  const { scope } = module.source;
  if (assignedValue(scope.bindings.get("__test__")?.at(-1))?.type === "false") return [];
  const starred = program.stars(module).flatMap(({ names }) => [...names]);
  return [...new Set([...starred, ...scope.bindings.keys()])].flatMap((name) => {
    if (scope.bindings.get(name)?.at(-1)?.parent?.type === "delete_statement" || isPlainImport(name)) return [];
    const target = program.member(module, name);
    return target?.kind === "symbol" ? collect([name], { module: target.module, node: target.binding }, []) : [];
  });

  /** Looking into every import would parse production code that nothing else needs. */
  function isPlainImport(name: string): boolean {
    const binding = scope.bindings.get(name)?.at(-1);
    const entry = binding && module.source.importAt.get(binding);
    const found = entry && program.paths.find(entry, module.path);
    const { pythonClasses, pythonFunctions } = program.files.settings;
    const looksLikeTest = /test/i.test(name) || matchesName(name, [...pythonClasses, ...pythonFunctions]);
    return !!entry && !looksLikeTest && !(found && program.files.isTestSide(found.path));
  }

  function collect(names: readonly string[], binding: ModuleNode, classes: readonly Lineage[]): PythonTest[] {
    const { pythonClasses, pythonFunctions } = program.files.settings;
    const name = names.at(-1) ?? "";
    const node = definitionBoundBy(binding.node) ?? assignedValue(binding.node);
    if (!node) return [];
    const code = { module: binding.module, node };
    const found: PythonTest = { id: [module.path, ...names].join("::"), module, names, code, classes };

    if (node.type !== "class_definition") {
      const inUnittest = classes.at(-1)?.foreign.some(isUnittestBase);
      const isNamedSo = inUnittest ? name.startsWith("test") || name === "runTest" : matchesName(name, pythonFunctions);
      // A state machine's `TestFoo = Machine.TestCase` is a class in all but syntax.
      const isComputedClass = node.type === "attribute" && classes.length === 0 && matchesName(name, pythonClasses);
      return (isNamedSo && mayBeFunction(program, code) && !fixtureCall(program, code)) || isComputedClass
        ? [found]
        : [];
    }

    if (classes.some((outer) => outer.classes[0]?.node === node)) return [];
    const hierarchy = lineageOf(program, code);
    const members = membersOf(hierarchy);
    const flag = assignedValue(members.get("__test__")?.node)?.type;
    const isPlain = (matchesName(name, pythonClasses) || flag === "true") && !members.has("__init__");
    if (flag === "false" || !(isPlain || hierarchy.foreign.some(isUnittestBase))) return [];
    const methods = [...members].flatMap(([member, at]) => collect([...names, member], at, [...classes, hierarchy]));
    const inheritsUnseen = isPlain && hierarchy.foreign.some((base) => !isStandard(base));
    return methods.length === 0 && inheritsUnseen ? [{ ...found, classes: [...classes, hierarchy] }] : methods;
  }
}

/** A base from a library may well be a `TestCase`; to take it for one can only make us more careful. */
function isUnittestBase(base: string): boolean {
  return base.endsWith("TestCase") || !isStandard(base);
}

function isStandard(base: string): boolean {
  return /^(builtins|abc|typing|typing_extensions|enum|collections|unittest|pydantic)\./.test(base);
}

/** `test_x = make_test(…)` is a test, where `test_data = load(…)` is none. Only the project's own factories can tell. */
function mayBeFunction(program: Program, { module, node }: ModuleNode): boolean {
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
