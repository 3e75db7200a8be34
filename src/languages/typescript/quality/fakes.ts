import { ts } from "ts-morph";
import { append, lazy } from "../../../engine/collections.js";
import type { Fake } from "../../../engine/facts/quality.js";
import { contractNamesFor, isNamedAsFake, resembles } from "../../../engine/rules/fake-names.js";
import { readText } from "../../../engine/tree/text.js";
import { code as quoted } from "../../../engine/words.js";
import { type Codebase, findExport, sourceAt } from "../resolve/codebase.js";
import { lineageOf } from "../resolve/values.js";
import { valueOfProperty } from "../syntax/exports.js";
import { findAll, hasModifier, isFunction, keyOf, unwrap } from "../syntax/nodes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { type Contract, contractNamedBy } from "./contracts.js";
import { quoteOf } from "./reading.js";

/** A class or an object that is meant as a fake. */
interface Candidate {
  readonly node: ts.Node;
  readonly name: string;
  /** The name of the type that it claims to have. */
  readonly claimed: ts.Node | undefined;
  readonly members: readonly ts.NamedDeclaration[];
}

const DECLARED = /^export (?:interface|type|abstract class) (\w+)/gm;

export function fakeFinder(code: Codebase, sourcePaths: () => readonly string[]): (source: ScriptSource) => Fake[] {
  /** Found by their text, since to parse all production code would cost more than the rest of the check. */
  const homes = lazy(() => {
    const index = new Map<string, string[]>();
    for (const path of sourcePaths()) {
      const blob = code.tree.get(path);
      for (const [, name = ""] of blob ? readText(blob).text.matchAll(DECLARED) : []) append(index, name, path);
    }
    return index;
  });

  function contractOf({ name, claimed, members }: Candidate): Contract | undefined {
    if (claimed) return contractNamedBy(code, claimed);
    const namesakes = contractNamesFor(name).flatMap((wanted) => {
      const [path, other] = homes().get(wanted) ?? [];
      const source = other ? undefined : sourceAt(code, path);
      const found = source && findExport(code, source, wanted);
      return (found?.kind === "node" && contractNamedBy(code, found.node)) || [];
    });
    const present = new Set(members.flatMap((member) => keyOf(member.name) ?? []));
    return namesakes.find(({ methods }) =>
      resembles(
        methods.map((method) => method.name),
        present,
      ),
    );
  }

  return ({ ast, path }) => {
    const classes = findAll(ast, ts.isClassDeclaration).flatMap((node) => classCandidate(code, node));
    const objects = findAll(ast, ts.isVariableDeclaration).flatMap(objectCandidate);
    const isMeant = ({ name }: Candidate) =>
      isNamedAsFake(
        name.replace(/^./, (letter) => letter.toUpperCase()),
        path,
      );
    return [...classes, ...objects].filter(isMeant).flatMap((fake) => {
      const contract = contractOf(fake);
      if (!contract) return [];
      const members = new Map(fake.members.map((member) => [keyOf(member.name), member]));
      const missing = contract.methods.flatMap(({ name, isRequired }) =>
        isRequired && !members.has(name) ? name : [],
      );
      const misfits = contract.methods.flatMap(({ name, signature }) => {
        const member = members.get(name);
        const isOverloaded = contract.methods.filter((other) => other.name === name).length > 1;
        const difference = member && !isOverloaded && differenceBetween(signature, member);
        return difference ? { ...quoteOf(member, name), difference } : [];
      });
      return { ...quoteOf(fake.node, fake.name), contract: contract.name, missing: [...new Set(missing)], misfits };
    });
  };
}

function classCandidate(code: Codebase, node: ts.ClassDeclaration): Candidate | [] {
  const lineage = lineageOf(code, node);
  const classes = lineage.flatMap((value) => (value.kind === "class" ? value.node : []));
  if (!node.name || classes.length < lineage.length || hasModifier(node, ts.SyntaxKind.AbstractKeyword)) return [];
  const base = node.heritageClauses?.at(-1)?.types[0]?.expression;
  const isBaseUnseen = classes.length === 1 && node.heritageClauses?.[0]?.token === ts.SyntaxKind.ExtendsKeyword;
  const members = classes
    .toReversed()
    .flatMap((owner) =>
      owner.members
        .filter(
          (member) => code.isTestSide(sourceOf(owner).path) || !hasModifier(member, ts.SyntaxKind.AbstractKeyword),
        )
        .flatMap((member): readonly ts.NamedDeclaration[] =>
          ts.isConstructorDeclaration(member) ? member.parameters : [member],
        ),
    );
  return isBaseUnseen ? [] : { node, name: node.name.text, claimed: base, members };
}

/** `as unknown as T` and `Partial<T>` say that parts are left out on purpose. */
function objectCandidate(node: ts.VariableDeclaration): Candidate | [] {
  const { name, initializer } = node;
  const isCast = initializer && (ts.isAsExpression(initializer) || ts.isSatisfiesExpression(initializer));
  const [value, type] = isCast ? [initializer.expression, initializer.type] : [initializer, node.type];
  if (!value || !ts.isObjectLiteralExpression(value) || !type || !ts.isTypeReferenceNode(type)) return [];
  const isPartialMock = isCast && /^mock|Mock$/.test(name.getText());
  if (isPartialMock || value.properties.some(ts.isSpreadAssignment)) return [];
  return { node, name: name.getText(), claimed: type.typeName, members: value.properties };
}

/** How the member would fail a caller who goes by the contract, as a clause. To take fewer parameters is fine. */
function differenceBetween(wanted: ts.SignatureDeclaration, member: ts.NamedDeclaration): string | undefined {
  const value = ts.isPropertyDeclaration(member)
    ? member.initializer
    : ts.isObjectLiteralElementLike(member)
      ? valueOfProperty(member)
      : member;
  const method = value && unwrap(value);
  if (!method || !isFunction(method) || wanted.parameters.some(({ dotDotDotToken }) => dotDotDotToken))
    return undefined;
  const isPrimitive = (type: ts.Node | undefined) => /^(string|number|boolean)$/.test(type?.getText() ?? "");
  if (hasModifier(method, ts.SyntaxKind.AsyncKeyword) && isPrimitive(wanted.type)) return "is async";
  const bare = ({ name }: ts.ParameterDeclaration) => name.getText().replace(/^_+/, "");
  for (const [index, parameter] of method.parameters.entries()) {
    const [asked, name] = [wanted.parameters[index], quoted(parameter.name.getText())];
    if (parameter.dotDotDotToken) break;
    if (!asked)
      return parameter.questionToken || parameter.initializer ? undefined : `needs the further parameter ${name}`;
    if (bare(asked) !== bare(parameter) && wanted.parameters.map(bare).includes(bare(parameter)))
      return `takes ${name} in another place`;
    if (isPrimitive(asked.type) && isPrimitive(parameter.type) && asked.type?.kind !== parameter.type?.kind)
      return `takes another type for ${name}`;
  }
  return undefined;
}
