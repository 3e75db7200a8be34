import {
  contractNamesFor,
  declarationFinder,
  implementsEnoughMethods,
  isNamedAsFake,
} from "../../../engine/facts/fake-names.js";
import type { Fake } from "../../../engine/facts/quality.js";
import { hierarchyOf, membersOf } from "../resolve/classes.js";
import { definitionOf, type Module, type ModuleNode, type PythonProgram } from "../resolve/program.js";
import { basesOf, bodyOf, isDocstring, nameOfDefinition, undecorated } from "../syntax/definitions.js";
import { child, type Node } from "../syntax/node.js";
import { type AbstractClass, contractAt, methodAt, methodSignature } from "./abstract-classes.js";
import { attributeName, nodesIn, normalizedCode, snippetOf } from "./syntax-queries.js";

export function fakeFinder(program: PythonProgram): (module: Module) => Fake[] {
  const { files } = program;
  const classesNamed = declarationFinder(
    files.tree,
    () => files.paths.filter((path) => !files.isNamedAsTest(path)),
    /^class (\w+)/gm,
    (path, name) => {
      const module = program.module(path);
      const definition = module && definitionOf(program.member(module, name));
      return definition?.module === module ? definition : undefined;
    },
  );

  /** A class that the fake's own file defines or imports comes before one that is found by a search. */
  function contractByName({ module, node }: ModuleNode): AbstractClass | undefined {
    for (const name of contractNamesFor(nameOfDefinition(node))) {
      const near = definitionOf(program.member(module, name));
      const [found, other] = near ? [near] : classesNamed(name);
      if (found) return !other && found.node.type === "class_definition" ? contractAt(program, found) : undefined;
    }
    return undefined;
  }

  function fakeAt(fake: ModuleNode): Fake | [] {
    const name = nameOfDefinition(fake.node);
    const hierarchy = hierarchyOf(program, fake);
    const own = hierarchy.classes.filter(
      (owner) => owner.module.isTestSide && !(owner !== fake && contractAt(program, owner)),
    );
    const members = membersOf({ classes: own });
    if (
      members.has("__getattr__") ||
      !hierarchy.externalBases.every((base) => /^(abc|typing|typing_extensions)\./.test(base))
    )
      return [];
    const parent = hierarchy.classes.find((owner) => !own.includes(owner));
    const contract = parent ? contractAt(program, parent) : contractByName(fake);
    const abstract = contract?.methods.filter(({ isRequired }) => isRequired) ?? [];
    if (!contract || !(parent || implementsEnoughMethods(abstract, [...members.keys()]))) return [];

    // A base class leaves methods to its subclasses. A Protocol's subclass inherits the methods that have a body.
    const bases = nodesIn(fake.module.source.root, "class_definition").flatMap(basesOf);
    const isBase = bases.some(({ text }) => text === name);
    const required = isBase ? [] : abstract.filter(({ node }) => !parent || contract.kind === "ABC" || isStub(node));
    const assignments = own.flatMap(({ node }) => nodesIn(node, "assignment"));
    return {
      ...snippetOf(fake, name),
      contract: nameOfDefinition(contract.node),
      required: required.map((method) => method.name),
      members: [...members.keys(), ...assignments.flatMap((node) => attributeName(child(node, "left")) || [])],
      contractMethods: abstract.flatMap(methodSignature),
      methods: [...members.values()].flatMap((member) => methodAt(member) ?? []).flatMap(methodSignature),
    };
  }

  return (module) =>
    module.source.root.children
      .map(undecorated)
      .filter((node) => node.type === "class_definition" && isNamedAsFake(nameOfDefinition(node), module.path))
      .flatMap((node) => fakeAt({ module, node }));
}

function isStub(definition: Node): boolean {
  const isPlaceholder = (statement: Node) =>
    isDocstring(statement) ||
    statement.type === "pass_statement" ||
    (statement.type === "raise_statement" && normalizedCode(statement).includes("NotImplementedError")) ||
    statement.children[0]?.type === "ellipsis";
  return bodyOf(definition).every(isPlaceholder);
}
