import { ts } from "ts-morph";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import { testSideOrigin } from "../discovery/closure.js";
import { handleIn } from "../discovery/handles.js";
import { targetName } from "../discovery/loading.js";
import { type Piece, pieceOf } from "../discovery/outline.js";
import { bindingsOf, type Reference, referencesIn } from "../discovery/references.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { originOf } from "../state/mutability.js";
import { globalName, importOf, memberOfLibrary, moduleName } from "../syntax/imports.js";
import { isInside } from "../syntax/nodes.js";
import { type Binding, isGlobal } from "../syntax/scopes.js";
import { fixedPart, isCompared, type Site, sitesIn, targetOf, wholeOf } from "../syntax/sites.js";

/** The code of one piece, without what a correct move changes: formatting, variable names and how paths are written. */
export interface Shape {
  readonly digest: string;
  /** The names that it depends on, except those that only build a path. */
  readonly references: readonly Reference[];
  readonly sites: readonly Site[];
}

export const shapeOf: (code: Codebase, piece: Piece) => Shape = perCodebase((code, piece) => {
  const { node: root, body } = piece;
  const sites = sitesIn(root).filter(({ node }) => !(body && isInside(node, body)));
  const replaced = new Map(sites.flatMap((site) => tokensFor(code, site)));
  const bindings = new Map(referencesIn(piece).map((reference) => [reference.node, reference]));
  const references: Reference[] = [];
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
  visit(handleIn(code, piece)?.call ?? (ts.isExpressionStatement(root) ? root.expression : root));
  return { digest: digestOf(tokens.filter((token) => token !== "").join("\u0001")), references, sites };
});

function plainToken(node: ts.Identifier): string {
  const { text } = node;
  return isGlobal(node) ? `<${globalName(text)}>` : text;
}

/** What tells two nodes of one kind apart, besides their children. */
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
    const attributes = ts.isImportDeclaration(specifier.parent)
      ? (specifier.parent.attributes?.elements.length ?? "")
      : "";
    return `<${members.reduce(memberOfLibrary, moduleName(targetName(code, specifier.text, specifier)))}${attributes}>`;
  }
  const declarer = origin && pieceOf(code, origin.declaration);
  const place = declarer && origin ? bindingsOf(declarer).indexOf(origin) : -1;
  return `#${place < 0 ? binding.name : place}`;
}

/** The nodes that build a path, each with the token that replaces it. An empty token drops the node. */
function tokensFor(code: Codebase, site: Site): [ts.Node, string][] {
  const { node } = site;
  const target = targetOf(site);
  switch (site.kind) {
    case "module": {
      const { text, open } = site.literal;
      const rest = text.slice(fixedPart(site.literal).length);
      return [
        [
          node,
          open ? (text.startsWith(".") ? `modules ${target}/${rest}` : text) : `module ${targetName(code, text, node)}`,
        ],
      ];
    }
    case "relative":
    case "suffix": {
      const { literal } = site;
      const isFolder = site.kind === "relative" ? /(^|\/)\.{0,2}$/.test(literal.text) : literal.text.endsWith("/");
      const path = literal.open
        ? `${target}/${literal.text.slice(fixedPart(literal).length)}`
        : target + (isFolder ? "/" : "");
      // Text is not normalised, so a `..` in it shows wherever a test compares it.
      const spelling =
        site.kind === "suffix" && literal.text.includes("..") && isCompared(site) ? ` ${literal.text}` : "";
      const token = `${site.kind === "relative" ? "url" : "path"} ${path}${spelling}`;
      const anchor = site.kind === "relative" ? site.base : node;
      const whole = wholeOf(site);
      return whole
        ? [[whole, token]]
        : [[literal.node, token], ...(anchor ? [[anchor, "here"] as [ts.Node, string]] : [])];
    }
    case "join": {
      const whole = wholeOf(site);
      if (whole) return [[whole, `path ${target}${site.parts.at(-1)?.text.endsWith("/") ? "/" : ""}`]];
      return [[node, `path ${target}`], ...site.parts.map((part): [ts.Node, string] => [part.node, ""])];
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
