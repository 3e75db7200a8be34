import { ts } from "ts-morph";
import type { Span } from "../../../engine/tree/edits.js";
import { folderOf, join } from "../../../engine/tree/paths.js";
import { isLoader, isRelative, libraryName } from "./imports.js";
import { findAll, hasModifier, memberName, spanOf, unwrap, walk, wrapped } from "./nodes.js";
import { bindingOf, bindingsDeclaredBy, constInitializerOf, isConst, referencesTo } from "./scopes.js";
import { perNode, sourceOf } from "./source.js";
import { readsTestPath } from "./test-path.js";

/** Code that depends on the location of its file. */
export type PathUse =
  /** A module specifier, or the constant prefix of one. */
  | { readonly kind: "module"; readonly node: ts.Node; readonly literal: PathLiteral }
  /** A path that the runner or `new URL` resolves against the file's folder, or the constant prefix of one. */
  | { readonly kind: "relative"; readonly node: ts.Node; readonly literal: PathLiteral; readonly base?: ts.Node }
  /** The folder followed by text: `${__dirname}/data`. */
  | { readonly kind: "suffix"; readonly node: ts.Node; readonly literal: PathLiteral }
  /** The folder as the first argument of `join` or `resolve`, with the literals that follow it. */
  | { readonly kind: "join"; readonly node: ts.Node; readonly call: ts.CallExpression; readonly parts: PathLiteral[] }
  /** The folder alone, or the file's URL as the base of an unknown path. */
  | { readonly kind: "folder" | "base"; readonly node: ts.Node }
  /** The initializer of a constant that only holds the file or its folder. Each use of the constant is listed too. */
  | { readonly kind: "alias"; readonly node: ts.Node }
  /** The file's own name, or an unknown path relative to its folder. These cannot be rewritten. */
  | { readonly kind: "name" | "computed"; readonly node: ts.Node }
  /** Gets the path of the running test's file from the runner, or stores something under that path. */
  | { readonly kind: "test-path"; readonly node: ts.Node };

/** The text and position of a string, or of one part of a template. */
export interface PathLiteral extends Span {
  readonly node: ts.Node;
  readonly text: string;
  /** True if unknown text follows it. */
  readonly open: boolean;
}

type Anchor = "file" | "url" | "folder";

const ANCHORS: Readonly<Record<string, Anchor>> = {
  __dirname: "folder",
  "import.meta.dirname": "folder",
  "module.path": "folder",
  __filename: "file",
  "import.meta.filename": "file",
  "module.filename": "file",
  "import.meta.url": "url",
};
const TAKES_MODULE =
  /^(import\.meta\.resolve|runner\.mocker\.((un|do|doUn|dont|set|deepUn|unstable_)?mock(Module)?|unstable_unmockModule|(import|require)(Actual|Mock)|(create|gen)MockFromModule)|proxyquire|rewire|esmock)$/i;

export const pathUsesIn = perNode((root: ts.Node): readonly PathUse[] => {
  const pathUses: PathUse[] = [];
  walk(root, (node) => {
    if (ts.isStringLiteralLike(node) && isSpecifier(node)) pathUses.push({ kind: "module", node, literal: text(node) });
    else if (ts.isCallExpression(node)) pathUses.push(...pathUsesOfCall(node));
    if (readsTestPath(node)) pathUses.push({ kind: "test-path", node });
    const anchor = ts.isTypeQueryNode(node.parent ?? node) ? undefined : anchorOf(node);
    if (anchor) pathUses.push(...pathUsesOfAnchor(wrapped(node), anchor));
    else if (ts.isMetaProperty(node) && isMetaAsValue(node)) pathUses.push({ kind: "name", node });
    return !anchor;
  });
  return pathUses;
});

/** The path in the tree that the code refers to, or the known prefix of that path. */
export function targetOf(use: PathUse): string {
  const { path } = sourceOf(use.node);
  if (use.kind === "name") return path;
  return join(folderOf(path) || ".", ...literalsOf(use).map((part) => `./${fixedPart(part)}`));
}

export function literalsOf(use: PathUse): readonly PathLiteral[] {
  if (use.kind === "join") return use.parts;
  return "literal" in use ? [use.literal] : [];
}

/** The runner resolves such a path against the running test's folder, even if the call is in another file. */
export function isFileSnapshot(use: PathUse): boolean {
  return use.kind === "relative" && !use.base;
}

/** If unknown text follows the literal, only its complete folder names are known. */
export function fixedPart({ text, open }: PathLiteral): string {
  return open ? text.slice(0, text.lastIndexOf("/") + 1) : text;
}

function isSpecifier(node: ts.StringLiteralLike): boolean {
  const { parent } = node;
  if (ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent)) return true;
  if (ts.isExternalModuleReference(parent) || ts.isModuleDeclaration(parent)) return true;
  if (ts.isLiteralTypeNode(parent)) return ts.isImportTypeNode(parent.parent) && parent.parent.argument === parent;
  if (!ts.isVariableDeclaration(parent) || !isConst(parent) || !isRelative(node.text)) return false;
  const binding = bindingOf(parent.name);
  const uses = binding ? referencesTo(binding) : [];
  const isModuleArgument = (use: ts.Node) =>
    ts.isCallExpression(use.parent) && use.parent.arguments[0] === use && takesModule(use.parent);
  return uses.length > 0 && uses.every(isModuleArgument);
}

function takesModule({ expression: callee }: ts.CallExpression): boolean {
  if (!ts.isPropertyAccessExpression(callee)) return isLoader(callee) || TAKES_MODULE.test(libraryName(callee) ?? "");
  if (callee.name.text === "resolve" && isLoader(callee.expression)) return true;
  // `jest.mock` returns `jest`, so that calls can be chained.
  let owner: ts.Node = callee.expression;
  while (ts.isCallExpression(owner) && ts.isPropertyAccessExpression(owner.expression)) {
    owner = owner.expression.expression;
  }
  return TAKES_MODULE.test(`${libraryName(owner)}.${callee.name.text}`);
}

function pathUsesOfCall(call: ts.CallExpression): PathUse[] {
  const first = call.arguments[0] && unwrap(call.arguments[0]);
  const method = memberName(call.expression);
  if (method === "toMatchImageSnapshot" || method === "toMatchScreenshot") return [{ kind: "test-path", node: call }];
  if (!first) return [];
  if (method === "glob" && libraryName(call.expression) === "import.meta.glob") {
    // The keys of a glob's result are relative to the file, so they would change with it.
    const patterns = findAll(first, (node) => ts.isStringLiteralLike(node) || ts.isTemplateHead(node));
    return patterns.some(({ text }) => /^!?\.\.?\//.test(text)) ? [{ kind: "computed", node: call }] : [];
  }
  const isSnapshot = method === "toMatchFileSnapshot" || method === "toMatchSpecificSnapshot";
  if (!isSnapshot && !takesModule(call)) return [];
  const literal = leadingLiteral(first);
  if (literal) {
    if (!isSnapshot) return [{ kind: "module", node: literal.node, literal }];
    return literal.text.startsWith("/") ? [] : [{ kind: "relative", node: literal.node, literal }];
  }
  const value = unwrap(constInitializerOf(first) ?? first);
  const isHandled = ts.isStringLiteralLike(value) && !isSnapshot && (isSpecifier(value) || !isRelative(value.text));
  return isHandled || isAbsolute(value) ? [] : [{ kind: "computed", node: call }];
}

/** Whether an expression clearly gives an absolute path or a resolved module. */
function isAbsolute(expression: ts.Node, depth = 0): boolean {
  const node = unwrap(constInitializerOf(expression) ?? expression);
  if (depth > 8) return false;
  if (anchorOf(node)) return true;
  if (ts.isPropertyAccessExpression(node)) return isAbsolute(node.expression, depth + 1);
  if (ts.isBinaryExpression(node)) return isAbsolute(node.left, depth + 1);
  if (ts.isTemplateExpression(node)) {
    return node.head.text === "" && node.templateSpans.slice(0, 1).some((s) => isAbsolute(s.expression, depth + 1));
  }
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return false;
  const [name = "", first] = [libraryName(node.expression), node.arguments?.[0]];
  if (name === "path.join") return first !== undefined && isAbsolute(first, depth + 1);
  if (ts.isCallExpression(node) && takesModule(node)) return true;
  return /^(path\.resolve|url\.(pathToFileURL|fileURLToPath|URL)|URL|process\.cwd|os\.tmpdir)$/.test(name);
}

function anchorOf(node: ts.Node, depth = 0): Anchor | undefined {
  if (ts.isIdentifier(node)) {
    const binding = bindingOf(node);
    if (!binding) return node.text.startsWith("__") ? ANCHORS[libraryName(node) ?? ""] : undefined;
    const value = binding.names.includes(node) || depth > 8 ? undefined : constInitializerOf(node);
    return value && isAliasValue(value) ? anchorOf(unwrap(value), depth + 1) : undefined;
  }
  if (ts.isPropertyAccessExpression(node)) {
    if (node.name.text === "pathname") return urlAnchor(unwrap(node.expression), depth) && "file";
    return /^(url|dirname|filename|path)$/.test(node.name.text) ? ANCHORS[libraryName(node) ?? ""] : undefined;
  }
  const only = ts.isCallExpression(node) && node.arguments.length === 1 ? node.arguments[0] : undefined;
  const inner = only && (anchorOf(unwrap(only), depth) ?? urlAnchor(only, depth));
  const name = inner && libraryName((node as ts.CallExpression).expression);
  if (inner === "url" && name === "url.fileURLToPath") return "file";
  if (inner === "file" && name === "url.pathToFileURL") return "url";
  return inner === "file" && name === "path.dirname" ? "folder" : undefined;
}

/** `new URL(import.meta.url)`. */
function urlAnchor(node: ts.Node, depth: number): "url" | undefined {
  const only = isNewUrl(node) && node.arguments?.length === 1 ? node.arguments[0] : undefined;
  return only && anchorOf(only, depth) === "url" ? "url" : undefined;
}

export function isNewUrl(node: ts.Node): node is ts.NewExpression {
  return ts.isNewExpression(node) && /^(url\.)?URL$/.test(libraryName(node.expression) ?? "");
}

function isAliasValue(node: ts.Node): boolean {
  const { parent } = node;
  if (!ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name) || !isConst(parent)) return false;
  return !hasModifier(parent.parent.parent, ts.SyntaxKind.ExportKeyword);
}

function pathUsesOfAnchor(node: ts.Node, anchor: Anchor): PathUse[] {
  const { parent } = node;
  if (isAliasValue(node) || (ts.isCallExpression(parent) && isLoader(parent))) return [{ kind: "alias", node }];
  if (anchor === "url") {
    const [path, base] = (isNewUrl(parent) && parent.arguments) || [];
    if (!path || base !== node) return [{ kind: "name", node }];
    const literal = leadingLiteral(unwrap(path));
    if (!literal) return [{ kind: "base", node }];
    if (/^($|[?#])/.test(literal.text)) return [{ kind: "name", node }];
    const isAbsoluteUrl = /^(\/|\w+:)/.test(literal.text);
    return [isAbsoluteUrl ? { kind: "alias", node } : { kind: "relative", node: literal.node, literal, base }];
  }
  if (anchor === "file") return [{ kind: "name", node }];
  const isFirstArgument = ts.isCallExpression(parent) && parent.arguments[0] === node;
  if (isFirstArgument && /^path\.(join|resolve)$/.test(libraryName(parent.expression) ?? "")) {
    const rest = parent.arguments.slice(1);
    const end = rest.findIndex((argument) => !ts.isStringLiteralLike(argument));
    const parts = (end < 0 ? rest : rest.slice(0, end)).filter(ts.isStringLiteralLike).map((part) => text(part));
    return [{ kind: "join", node, call: parent, parts }];
  }
  const literal = literalAfter(node);
  return [literal?.text.startsWith("/") ? { kind: "suffix", node, literal } : { kind: "folder", node }];
}

function literalAfter(node: ts.Node): PathLiteral | undefined {
  const { parent } = node;
  if (ts.isTemplateSpan(parent)) return text(parent.literal, !ts.isTemplateTail(parent.literal));
  if (!isConcatenation(parent)) return undefined;
  const sum = parent.left === node ? parent : parent.parent;
  if (!isConcatenation(sum) || !ts.isStringLiteralLike(sum.right)) return undefined;
  return text(sum.right, isConcatenation(sum.parent));
}

/** The text that a path starts with. If unknown text follows, it must have at least one complete folder name. */
function leadingLiteral(node: ts.Node, open = false): PathLiteral | undefined {
  if (isConcatenation(node)) return leadingLiteral(node.left, true);
  if (ts.isTemplateExpression(node)) return leadingLiteral(node.head, true);
  const isText = ts.isStringLiteralLike(node) || ts.isTemplateHead(node);
  return isText && (!open || node.text.includes("/")) ? text(node, open) : undefined;
}

function isConcatenation(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken;
}

function text(node: ts.LiteralLikeNode, open = false): PathLiteral {
  const { start, end } = spanOf(node);
  const closer = ts.isTemplateHead(node) || ts.isTemplateMiddle(node) ? "${" : '"';
  return { node, text: node.text, open, start: start + 1, end: end - closer.length };
}

function isMetaAsValue(node: ts.MetaProperty): boolean {
  return node.keywordToken === ts.SyntaxKind.ImportKeyword && !ts.isPropertyAccessExpression(wrapped(node).parent);
}

/** The expression that builds the whole path, if every part of the path is known. */
export function wholePathOf(use: PathUse): ts.Node | undefined {
  if (use.kind === "join") return use.parts.length === use.call.arguments.length - 1 ? use.call : undefined;
  if (use.kind === "relative") return use.literal.open ? undefined : use.base?.parent;
  if (use.kind !== "suffix" || use.literal.open) return undefined;
  const whole = ts.isTemplateSpan(use.node.parent) ? use.node.parent.parent : use.node.parent;
  if (ts.isTemplateExpression(whole))
    return whole.head.text === "" && whole.templateSpans.length === 1 ? whole : undefined;
  return isConcatenation(whole) && whole.left === use.node ? whole : undefined;
}

/** Whether the path is an argument of a matcher, directly or through a variable. */
export function isCompared({ node }: PathUse): boolean {
  const isExpected = (inner: ts.Node) =>
    ts.findAncestor(inner, (outer) => {
      const call = outer.parent;
      if (!call || ts.isStatement(outer)) return "quit";
      return (
        ts.isCallExpression(call) && call.expression !== outer && /^to[A-Z]/.test(memberName(call.expression) ?? "")
      );
    }) !== undefined;
  const holder = ts.findAncestor(node, (outer) => (ts.isStatement(outer) ? "quit" : ts.isVariableDeclaration(outer)));
  const uses = bindingsDeclaredBy(holder).flatMap(referencesTo);
  return [node, ...uses].some(isExpected);
}
