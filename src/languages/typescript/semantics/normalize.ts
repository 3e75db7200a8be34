import { ts } from "ts-morph";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import { testSideOrigin } from "../discovery/dependencies.js";
import { targetName } from "../discovery/loading.js";
import { itemOf, type OutlineItem } from "../discovery/outline.js";
import { bindingsOf, type NameReference, referencesIn } from "../discovery/references.js";
import { setupVariableIn } from "../discovery/setup-variables.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { originOf } from "../state/mutability.js";
import { globalName, importOf, memberOfLibrary, moduleName } from "../syntax/imports.js";
import { isInside } from "../syntax/nodes.js";
import {
  fixedPart,
  isCompared,
  type PathLiteral,
  type PathUse,
  pathUsesIn,
  targetOf,
  wholePathOf,
} from "../syntax/path-uses.js";
import { type Binding, isGlobal } from "../syntax/scopes.js";

/** The code of one item, without what a correct move changes: formatting, variable names and how paths are written. */
export interface NormalizedCode {
  readonly digest: string;
  /** The names that it depends on, except those that only build a path. */
  readonly references: readonly NameReference[];
  readonly pathUses: readonly PathUse[];
}

export const normalizedCodeOf = perCodebase((code: Codebase, item: OutlineItem): NormalizedCode => {
  const { node: root, body } = item;
  const pathUses = pathUsesIn(root).filter(({ node }) => !(body && isInside(node, body)));
  const replaced = new Map(pathUses.flatMap((use) => tokensFor(code, use)));
  const bindings = new Map(referencesIn(item).map((reference) => [reference.node, reference]));
  const references: NameReference[] = [];
  const tokens: (string | number)[] = [];

  const visit = (node: ts.Node): void => {
    const token = replaced.get(node);
    if (token !== undefined) {
      if (token) tokens.push(token);
      return;
    }
    if (node === body || node.kind === ts.SyntaxKind.ExportKeyword) return;
    if (ts.isParenthesizedExpression(node) || ts.isParenthesizedTypeNode(node))
      return void ts.forEachChild(node, visit);
    if (ts.isShorthandPropertyAssignment(node)) tokens.push(ts.SyntaxKind.PropertyAssignment, node.name.text);
    else if (ts.isBindingElement(node) && !node.propertyName && ts.isObjectBindingPattern(node.parent)) {
      tokens.push(node.kind, node.name.getText());
    } else if (ts.isIdentifier(node)) {
      const reference = bindings.get(node);
      if (reference) references.push(reference);
      tokens.push(reference ? nameToken(code, reference.binding) : plainToken(node));
      return;
    } else if (ts.isStringLiteral(node) && ts.isPropertyAssignment(node.parent) && node.parent.initializer !== node)
      return void tokens.push(node.text);
    else if (ts.isJsxText(node))
      return void (node.containsOnlyTriviaWhiteSpaces || tokens.push(node.text.replace(/\s*\n\s*/g, "\n")));
    else tokens.push(ts.isNoSubstitutionTemplateLiteral(node) ? ts.SyntaxKind.StringLiteral : node.kind);
    tokens.push(detailOf(node));
    ts.forEachChild(node, visit);
    tokens.push(")");
  };
  visit(setupVariableIn(code, item)?.call ?? (ts.isExpressionStatement(root) ? root.expression : root));
  return { digest: digestOf(tokens.filter((token) => token !== "").join("\u0001")), references, pathUses };
});

function plainToken(node: ts.Identifier): string {
  const { text } = node;
  return isGlobal(node) ? `<${globalName(text)}>` : text;
}

/** What distinguishes two nodes of the same kind, besides their children. */
function detailOf(node: ts.Node): string | number {
  if (ts.isVariableDeclaration(node)) return ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped;
  if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node) || ts.isPrivateIdentifier(node))
    return `"${node.text}`;
  const { operator, token, keywordToken } = node as { operator?: number; token?: number; keywordToken?: number };
  return operator ?? token ?? keywordToken ?? "";
}

/** A test-side name is identified by its position in its declaration, and any other name by what it imports. */
function nameToken(code: Codebase, binding: Binding): string {
  const origin = testSideOrigin(code, binding) ?? (originOf(code, binding) === binding ? binding : undefined);
  const imported = origin ? undefined : importOf(binding);
  if (imported) {
    const { specifier, members } = imported;
    const statement = ts.isImportDeclaration(specifier.parent) ? specifier.parent : undefined;
    const attributes = statement?.attributes?.elements.length ?? "";
    return `<${members.reduce(memberOfLibrary, moduleName(targetName(code, specifier.text, specifier)))}${attributes}>`;
  }
  const declarer = origin && itemOf(code, origin.declaration);
  const place = declarer && origin ? bindingsOf(declarer).indexOf(origin) : -1;
  return `#${place < 0 ? binding.name : place}`;
}

/** The nodes that build a path, each with the token that replaces it. An empty token drops the node. */
function tokensFor(code: Codebase, use: PathUse): [ts.Node, string][] {
  const { node } = use;
  const target = targetOf(use);
  const openPath = (literal: PathLiteral) => `${target}/${literal.text.slice(fixedPart(literal).length)}`;
  switch (use.kind) {
    case "module": {
      const { text, open } = use.literal;
      if (!open) return [[node, `module ${targetName(code, text, node)}`]];
      return [[node, text.startsWith(".") ? `modules ${openPath(use.literal)}` : text]];
    }
    case "relative":
    case "suffix": {
      const { literal } = use;
      const isFolder = use.kind === "relative" ? /(^|\/)\.{0,2}$/.test(literal.text) : literal.text.endsWith("/");
      const path = literal.open ? openPath(literal) : target + (isFolder ? "/" : "");
      // Text is not normalised, so a `..` in it shows wherever a test compares it.
      const spelling =
        use.kind === "suffix" && literal.text.includes("..") && isCompared(use) ? ` ${literal.text}` : "";
      const token = `${use.kind === "relative" ? "url" : "path"} ${path}${spelling}`;
      const anchor = use.kind === "relative" ? use.base : node;
      const whole = wholePathOf(use);
      return whole
        ? [[whole, token]]
        : [[literal.node, token], ...(anchor ? [[anchor, "here"] as [ts.Node, string]] : [])];
    }
    case "join": {
      const whole = wholePathOf(use);
      if (whole) return [[whole, `path ${target}${use.parts.at(-1)?.text.endsWith("/") ? "/" : ""}`]];
      return [[node, `path ${target}`], ...use.parts.map((part): [ts.Node, string] => [part.node, ""])];
    }
    case "folder":
      return [[node, `path ${target}`]];
    case "base":
      return [[node, `url ${target}/`]];
    case "alias":
    case "name":
      return [[node, "here"]];
    default:
      return [];
  }
}
