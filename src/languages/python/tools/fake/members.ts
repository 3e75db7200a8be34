import { type Contract, type Method, methodAt } from "../../quality/contracts.js";
import { lineageOf, membersOf } from "../../resolve/classes.js";
import type { ModuleNode, Program } from "../../resolve/program.js";
import { bodyOf, decoratorsOf, isDocstring } from "../../syntax/definitions.js";
import { dottedText } from "../../syntax/expressions.js";
import { child, enclosing, type Node } from "../../syntax/node.js";
import { textOf } from "../../syntax/source.js";

/** Something that a fake has to answer for. */
export type PythonFakeMember =
  | { readonly kind: "method"; readonly name: string; readonly method: Method; readonly overloads: readonly Method[] }
  /** A property, or an attribute that a Protocol declares. */
  | { readonly kind: "value"; readonly name: string; readonly type: ModuleNode | undefined };

export interface PythonFakeMembers {
  readonly faked: readonly PythonFakeMember[];
  /** The public methods of an ABC that have a body. They are its own behaviour, which a fake keeps. */
  readonly inherited: readonly string[];
  readonly initialiser: Method | undefined;
  /** Bases from libraries, whose methods cannot be read. */
  readonly unreadableBases: readonly string[];
}

export function membersToFake(program: Program, contract: Contract): PythonFakeMembers {
  const hierarchy = lineageOf(program, contract);
  const bindings = membersOf(hierarchy);
  const methods = new Map(contract.methods.map((method) => [method.name, method]));
  const isPublic = ({ name }: Method) => !/^_[^_]/.test(name);
  // An ABC that demands nothing is a set of hooks, all of which a fake stands in for.
  const isOpen = contract.methods.some(mustImplement) ? mustImplement : isPublic;
  const faked = [...bindings].flatMap(([name, binding]): PythonFakeMember[] => {
    const method = methods.get(name);
    if (method) return isOpen(method) ? [memberOf(method)] : [];
    const { module, node } = binding;
    const type = child(node.parent, "right") ? undefined : child(node.parent, "type");
    const isAttribute = contract.kind === "Protocol" && type && !/ClassVar/.test(textOf(module.source, type));
    return isAttribute ? [{ kind: "value", name, type: { module, node: type } }] : [];
  });
  const initialiser = bindings.get("__init__");
  return {
    faked,
    inherited: contract.methods.flatMap((method) => (isOpen(method) || !isPublic(method) ? [] : method.name)),
    initialiser: contract.kind === "ABC" && initialiser ? methodAt(initialiser) : undefined,
    unreadableBases: hierarchy.foreign.filter((name) => !/\.(Protocol|Generic|ABC)$/.test(name)),
  };
}

function mustImplement(method: Method): boolean {
  const [only, other] = bodyOf(method.node).filter((statement) => !isDocstring(statement));
  const isMissing = only && !other && /^raise NotImplementedError\b/.test(textOf(method.module.source, only));
  return !!isMissing || definitionsOf(method).some(({ isRequired }) => isRequired) || method.isRequired;
}

function memberOf(method: Method): PythonFakeMember {
  const { name, module } = method;
  const all = definitionsOf(method);
  if (method.kind !== "property") {
    const isOverload = (decorator: Node) => /(^|\.)overload$/.test(dottedText(decorator));
    return { kind: "method", name, method, overloads: all.filter(({ node }) => decoratorsOf(node).some(isOverload)) };
  }
  const type = child(all[0]?.node, "return_type");
  return { kind: "value", name, type: type && { module, node: type } };
}

/** Each `def` of this name in its class: the overloads, or a getter and its setter. */
function definitionsOf({ module, node, name }: Method): Method[] {
  const owner = enclosing(node, "class_definition");
  const scope = child(node, "name")?.scope;
  const bindings = scope?.node === owner ? scope?.bindings.get(name) : undefined;
  return (bindings ?? []).flatMap((binding) => methodAt({ module, node: binding }) ?? []);
}
