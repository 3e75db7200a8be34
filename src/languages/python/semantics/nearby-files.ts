import { memoize } from "../../../engine/collections.js";
import { folderOf, nameOf, segments } from "../../../engine/tree/paths.js";
import type { Tree } from "../../../engine/tree/tree.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { callAround, calleeName, stringValue } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import { hasToken, mentionsIn } from "./mentions.js";
import { filesBelow } from "./recordings.js";

const wordsIn = memoize(
  (node: Node) => mentionsIn(node).strings.flatMap((string) => stringValue(string)?.split(/[/\\\s"']/) ?? []),
  new WeakMap(),
);

/**
 * A library that gets a module's name, as in `Flask(__name__)`, can open files in that module's folder. This finds the
 * files that the code may ask for: those that a string names, and those named like the module. Their paths are relative
 * to the module's folder.
 */
export function resourceFinder(tree: Tree): (module: string, parts: readonly ModuleNode[]) => string[] {
  const resourcesIn = memoize((folder: string) => filesBelow(tree)(folder).filter((path) => !/\.pyc?$/.test(path)));
  const stemOf = (name: string) => name.replace(/(?<=.)\.\w+$/, "");
  return (module, parts) => {
    const resources = resourcesIn(folderOf(module));
    const words = new Set(resources.length > 0 ? parts.flatMap(({ node }) => wordsIn(node)) : []);
    const isNamed = (path: string) =>
      words.has(nameOf(path)) || stemOf(segments(path)[0] ?? "") === stemOf(nameOf(module));
    return resources.filter(isNamed);
  };
}

const CONTAINERS = /^(tuple|list|pair|dictionary|interpolation|string|parenthesized_expression|binary_operator)$/;
const SAME_FILE = /^(abspath|realpath|normpath|fspath|str)$/;
const TAKES_ANY_FILE = /^(builtins\.open|os\.(stat|path\.(getsize|getmtime|exists|isfile))|filecmp\.cmp)$/;
const DERIVES_A_PATH = /\b(dirname|parents?|with_(name|suffix)|splitext|stem|r?split|replace|pardir)\b|\.\./;

/**
 * Whether any existing file would do in place of `__file__`. No other path is derived from it: it is opened, stored in
 * a record, passed as the value of a command-line option, or compared.
 */
export function acceptsAnyFile(program: PythonProgram, module: Module, file: Node): boolean {
  const siblings = file.parent?.type === "list" ? file.parent.children : [];
  if (/^--[\w-]+$/.test(stringValue(siblings[siblings.indexOf(file) - 1]) ?? "")) return true;
  const owner = enclosing(file, "function_definition");
  const uses = owner ? mentionsIn(owner).globals.filter(({ text }) => text === "__file__") : [];
  const isCompared = (use: Node) => outermost(use).parent?.type === "comparison_operator";
  if (isCompared(file)) return true;

  const callee = child(callAround(outermost(file)), "function");
  const name = program.externalName(module, callee);
  if (!callee || name) return TAKES_ANY_FILE.test(name);
  const definition = program.definition(module, callee);
  if (definition?.module.isTestSide) return false;
  const isRecord = definition?.node.type === "class_definition" && !hasToken(definition.node, DERIVES_A_PATH);
  return isRecord || uses.some(isCompared);
}

/** The largest expression that only holds the path. */
function outermost(node: Node): Node {
  const call = callAround(node);
  if (call && SAME_FILE.test(calleeName(call))) return outermost(call);
  return node.parent && CONTAINERS.test(node.parent.type) ? outermost(node.parent) : node;
}
