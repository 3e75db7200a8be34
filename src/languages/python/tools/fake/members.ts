import { code, listed } from "../../../../engine/words.js";
import { type AbstractClass, callerParameters, methodAt, type PythonMethod } from "../../quality/abstract-classes.js";
import { hierarchyOf, membersOf } from "../../resolve/classes.js";
import type { ModuleNode, PythonProgram } from "../../resolve/program.js";
import { bodyOf, decoratorsOf, isDocstring, parametersOf } from "../../syntax/definitions.js";
import { hasType, lastName } from "../../syntax/names.js";
import { child, enclosing, type Node } from "../../syntax/node.js";

/** A member that a fake must implement. */
export type PythonFakeMember =
  | {
      readonly kind: "method";
      readonly name: string;
      readonly method: PythonMethod;
      readonly overloads: readonly PythonMethod[];
    }
  /** A property, or an attribute that a Protocol declares. */
  | { readonly kind: "value"; readonly name: string; readonly type: ModuleNode | undefined };

interface PythonFakeMembers {
  readonly faked: readonly PythonFakeMember[];
  /** The public methods that an ABC implements itself. The fake inherits them. */
  readonly inherited: readonly string[];
  readonly initialiser: PythonMethod | undefined;
  /** Bases from libraries, whose methods cannot be read. */
  readonly unreadableBases: readonly string[];
}

export interface PythonFake {
  readonly name: string;
  /** The path by which the other modules in the fakes package import it. */
  readonly module: string;
  readonly contract: ModuleNode;
  readonly members: PythonFakeMembers;
  readonly required: readonly ConstructorArgument[];
}

export function membersToFake(program: PythonProgram, contract: AbstractClass): PythonFakeMembers {
  const hierarchy = hierarchyOf(program, contract);
  const bindings = membersOf(hierarchy);
  const methods = new Map(contract.methods.map((method) => [method.name, method]));
  const isPublic = ({ name }: PythonMethod) => !/^_[^_]/.test(name);
  // An ABC with no abstract methods is a set of hooks, so the fake overrides all public ones.
  const isOpen = contract.methods.some(mustImplement) ? mustImplement : isPublic;
  const faked = [...bindings].flatMap(([name, binding]): PythonFakeMember[] => {
    const method = methods.get(name);
    if (method) return isOpen(method) ? [memberOf(method)] : [];
    const { module, node } = binding;
    const type = child(node.parent, "right") ? undefined : child(node.parent, "type");
    const isAttribute = contract.kind === "Protocol" && type && !hasType(type, "ClassVar");
    return isAttribute ? [{ kind: "value", name, type: { module, node: type } }] : [];
  });
  const initialiser = bindings.get("__init__");
  return {
    faked,
    inherited: contract.methods.flatMap((method) => (isOpen(method) || !isPublic(method) ? [] : method.name)),
    initialiser: contract.kind === "ABC" && initialiser ? methodAt(initialiser) : undefined,
    unreadableBases: hierarchy.externalBases.filter((name) => !/\.(Protocol|Generic|ABC)$/.test(name)),
  };
}

function mustImplement(method: PythonMethod): boolean {
  const [only, other] = bodyOf(method.node).filter((statement) => !isDocstring(statement));
  const isMissing = only?.type === "raise_statement" && !other && lastName(only.children[0]) === "NotImplementedError";
  return isMissing || definitionsOf(method).some(({ isRequired }) => isRequired) || method.isRequired;
}

function memberOf(method: PythonMethod): PythonFakeMember {
  const { name, module } = method;
  const all = definitionsOf(method);
  if (method.kind !== "property") {
    const isOverload = (decorator: Node) => lastName(decorator) === "overload";
    return { kind: "method", name, method, overloads: all.filter(({ node }) => decoratorsOf(node).some(isOverload)) };
  }
  const type = child(all[0]?.node, "return_type");
  return { kind: "value", name, type: type && { module, node: type } };
}

/** Each `def` of this name in its class: the overloads, or a getter and its setter. */
function definitionsOf({ module, node, name }: PythonMethod): PythonMethod[] {
  const owner = enclosing(node, "class_definition");
  const scope = child(node, "name")?.scope;
  const bindings = scope?.node === owner ? scope?.bindings.get(name) : undefined;
  return (bindings ?? []).flatMap((binding) => methodAt({ module, node: binding }) ?? []);
}

export interface ConstructorArgument {
  readonly name: string;
  readonly byPosition: boolean;
  readonly isPath: boolean;
}

/** The arguments that the class needs: the required parameters of its `__init__`, or the fields of a dataclass. */
export function requiredArguments(program: PythonProgram, built: ModuleNode): ConstructorArgument[] {
  const hierarchy = hierarchyOf(program, built);
  const isPath = (type: Node | undefined) => hasType(type, "Path", "PathLike");
  const binding = membersOf(hierarchy).get("__init__");
  const initialiser = binding && methodAt(binding);
  if (initialiser) {
    return callerParameters(initialiser).flatMap(({ name, passing, isOptional }) => {
      const type = parametersOf(initialiser.node).find((parameter) => parameter.name.text === name)?.annotation;
      return isOptional ? [] : { name, byPosition: passing === "position", isPath: isPath(type) };
    });
  }
  const hasFields = ({ node }: ModuleNode) =>
    decoratorsOf(node).some((decorator) => /(dataclass|define|frozen)$/.test(lastName(decorator))) ||
    hierarchy.externalBases.some((base) => /BaseModel|NamedTuple/.test(base));
  return hierarchy.classes.filter(hasFields).flatMap(({ node }) =>
    bodyOf(node).flatMap(({ children: [field] }) => {
      const type = child(field, "right") ? undefined : child(field, "type");
      const name = child(field, "left")?.text;
      return name && type ? { name, byPosition: false, isPath: isPath(type) } : [];
    }),
  );
}

/** Paths are filled in with `tmp_path`. This lists the other arguments, which the user must choose. */
export function argumentsToFill(required: readonly ConstructorArgument[]): string {
  return listed(required.flatMap(({ name, isPath }) => (isPath ? [] : code(name))));
}
