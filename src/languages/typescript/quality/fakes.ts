import { ts } from "ts-morph";
import { groupBy, onlyItem, unique } from "../../../engine/collections.js";
import {
  contractNamesFor,
  declarationFinder,
  implementsEnoughMethods,
  isNamedAsFake,
} from "../../../engine/facts/fake-names.js";
import type { Fake, MethodParameter } from "../../../engine/facts/quality.js";
import { type Codebase, findExport, sourceAt } from "../resolve/codebase.js";
import { classHierarchyOf } from "../resolve/values.js";
import { valueOfProperty } from "../syntax/exports.js";
import { findAll, hasModifier, isFunction, keyOf, unwrap } from "../syntax/nodes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { type InterfaceType, interfaceNamedBy } from "./interfaces.js";
import { membersOf, snippetOf } from "./syntax-queries.js";

/** A class or an object that is meant as a fake. */
interface Candidate {
  readonly node: ts.Node;
  readonly name: string;
  /** The name of the type that it is declared to have. */
  readonly declaredType: ts.Node | undefined;
  readonly members: readonly ts.NamedDeclaration[];
}

const DECLARED = /^export (?:interface|type|abstract class) (\w+)/gm;
const EXTRA_ARGUMENTS: MethodParameter = { name: "arguments", passing: "*", isOptional: true };

export function fakeFinder(code: Codebase, sourcePaths: () => readonly string[]): (source: ScriptSource) => Fake[] {
  const exportsNamed = declarationFinder(code.tree, sourcePaths, DECLARED, (path, name) => {
    const source = sourceAt(code, path);
    return source && findExport(code, source, name);
  });

  function contractByName(fake: string, members: readonly string[]): InterfaceType | undefined {
    const candidates = contractNamesFor(fake).flatMap((name) => {
      const found = onlyItem(exportsNamed(name));
      return (found?.kind === "node" && interfaceNamedBy(code, found.node)) || [];
    });
    return candidates.find(({ methods }) => implementsEnoughMethods(methods, members));
  }

  function fakeOf(fake: Candidate): Fake | [] {
    const members = new Map(fake.members.map((member) => [keyOf(member.name) ?? "", member]));
    const names = [...members.keys()];
    const contract = fake.declaredType ? interfaceNamedBy(code, fake.declaredType) : contractByName(fake.name, names);
    if (!contract) return [];
    const overloads = groupBy(contract.methods, ({ name }) => name);
    return {
      ...snippetOf(fake.node, fake.name),
      contract: contract.name,
      required: unique(contract.methods.flatMap(({ name, isRequired }) => (isRequired ? name : []))),
      members: names,
      contractMethods: contract.methods.flatMap(({ name, signature }) => {
        if (overloads.get(name)?.length !== 1 || signature.parameters.some(ts.isRestParameter)) return [];
        // A caller can pass `undefined` in any position, so a fake needs no defaults.
        const parameters = signature.parameters.map((parameter) => ({ ...parameterOf(parameter), isOptional: false }));
        return { ...snippetOf(signature, name), isAsync: primitiveOf(signature.type) ? false : undefined, parameters };
      }),
      methods: [...members].flatMap(([name, member]) => {
        const method = functionOf(member);
        if (!method) return [];
        // A function that is not `async` can still return a promise, and every function ignores extra arguments.
        const isAsync = hasModifier(method, ts.SyntaxKind.AsyncKeyword) || undefined;
        const parameters = [...method.parameters.map(parameterOf), EXTRA_ARGUMENTS];
        return { ...snippetOf(member, name), isAsync, parameters };
      }),
    };
  }

  return ({ ast, path }) => {
    const classes = findAll(ast, ts.isClassDeclaration).flatMap((node) => classCandidate(code, node));
    const objects = findAll(ast, ts.isVariableDeclaration).flatMap(objectCandidate);
    const capitalized = (name: string) => name.replace(/^./, (letter) => letter.toUpperCase());
    return [...classes, ...objects].filter(({ name }) => isNamedAsFake(capitalized(name), path)).flatMap(fakeOf);
  };
}

function classCandidate(code: Codebase, node: ts.ClassDeclaration): Candidate | [] {
  const lineage = classHierarchyOf(code, node);
  const classes = lineage.flatMap((value) => (value.kind === "class" ? value.node : []));
  if (!node.name || classes.length < lineage.length || hasModifier(node, ts.SyntaxKind.AbstractKeyword)) return [];
  const base = node.heritageClauses?.at(-1)?.types[0]?.expression;
  const isBaseUnknown = classes.length === 1 && node.heritageClauses?.[0]?.token === ts.SyntaxKind.ExtendsKeyword;
  const isImplemented = (member: ts.Node) =>
    code.isTestSide(sourceOf(member).path) || !hasModifier(member, ts.SyntaxKind.AbstractKeyword);
  const members = classes.toReversed().flatMap(membersOf).filter(isImplemented);
  return isBaseUnknown ? [] : { node, name: node.name.text, declaredType: base, members };
}

/** `as unknown as T` and `Partial<T>` say that parts are left out on purpose. */
function objectCandidate(node: ts.VariableDeclaration): Candidate | [] {
  const { name, initializer } = node;
  const isCast = initializer && (ts.isAsExpression(initializer) || ts.isSatisfiesExpression(initializer));
  const [value, type] = isCast ? [initializer.expression, initializer.type] : [initializer, node.type];
  if (!value || !ts.isObjectLiteralExpression(value) || !type || !ts.isTypeReferenceNode(type)) return [];
  const isPartialMock = isCast && /^mock|Mock$/.test(name.getText());
  if (isPartialMock || value.properties.some(ts.isSpreadAssignment)) return [];
  return { node, name: name.getText(), declaredType: type.typeName, members: value.properties };
}

function functionOf(member: ts.NamedDeclaration): ts.FunctionLikeDeclaration | undefined {
  const property = ts.isObjectLiteralElementLike(member) ? valueOfProperty(member) : member;
  const value = ts.isPropertyDeclaration(member) ? member.initializer : property;
  const method = value && unwrap(value);
  return method && isFunction(method) ? method : undefined;
}

function parameterOf(parameter: ts.ParameterDeclaration): MethodParameter {
  const { name, type, dotDotDotToken, questionToken, initializer } = parameter;
  return {
    name: name.getText(),
    passing: dotDotDotToken ? "*" : "position",
    isOptional: !!(dotDotDotToken ?? questionToken ?? initializer),
    primitiveType: primitiveOf(type),
  };
}

function primitiveOf(type: ts.Node | undefined): string | undefined {
  const { StringKeyword, NumberKeyword, BooleanKeyword } = ts.SyntaxKind;
  return type && [StringKeyword, NumberKeyword, BooleanKeyword].includes(type.kind) ? type.getText() : undefined;
}
