import { ts } from "ts-morph";
import type { Context } from "../context.js";
import { activityOf } from "../effects/calls.js";
import { perCodebase } from "../resolve/codebase.js";
import { importOf } from "../syntax/imports.js";
import { accessChain, isAccess, isInside, memberName, rootOf, stringOf, wrapped } from "../syntax/nodes.js";
import { bindingOf, isGlobal } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { isPlainWrite } from "./writes.js";

/** A change to what all tests of a file have in common: a global, the environment, the clock, a module's mock. */
export interface Change {
  readonly node: ts.Node;
  readonly label: string;
  /** Code that does not have this word cannot notice the change. Without one, any code can. */
  readonly word?: string | undefined;
  /** The calls that undo it. Without them, a second change of the same thing does. */
  readonly undo?: RegExp | undefined;
  /** It counts calls, so it is the earlier tests that matter to it. */
  readonly looksBack?: boolean;
}

const RESTORES = /\b(mockRestore|restoreAllMocks|using)\b/;
const CHANGES: Readonly<Record<string, { readonly label: string; readonly word?: number; readonly undo?: RegExp }>> = {
  "runner.mocker.spyOn": { label: "the spy on", word: 1, undo: RESTORES },
  "runner.mocker.replaceProperty": { label: "the replaced", word: 1, undo: /\b(restore|restoreAllMocks)\b/ },
  "runner.mocker.stubEnv": { label: "the stub of", word: 0, undo: /\bunstubAllEnvs\b/ },
  "runner.mocker.stubGlobal": { label: "the stub of", word: 0, undo: /\bunstubAllGlobals\b/ },
  "runner.mocker.useFakeTimers": { label: "the fake timers", undo: /\buseRealTimers\b/ },
  "runner.mocker.setSystemTime": { label: "the fake timers", undo: /\buseRealTimers\b/ },
  "runner.mocker.doMock": { label: "a module mock", undo: /\b(doUnmock|dontMock|resetModules|isolateModules)/ },
  "runner.mocker.mock": { label: "a module mock", undo: /^$/ },
  "runner.expect.extend": { label: "a custom matcher", undo: /^$/ },
  "runner.expect.addSnapshotSerializer": { label: "a snapshot serializer", undo: /^$/ },
  "process.chdir": { label: "the working folder" },
};

/** The changes that a piece of code makes itself. */
export const changesIn: (context: Context, body: ts.Node) => readonly Change[] = perCodebase(
  (context: Context, body: ts.Node): readonly Change[] => {
    const { calls, uses } = activityOf(context, body);
    const inTests = context.isTestSide(sourceOf(body).path);
    const byCalls = calls.flatMap(({ node, value }): Change[] => {
      const known = inTests && value.kind === "library" ? CHANGES[value.name] : undefined;
      if (!known || !ts.isCallExpression(node)) return [];
      const [target] = node.arguments;
      if (known.word === 1 && target && isLocal(target, body)) return [];
      const word = known.word === undefined ? undefined : stringOf(node.arguments[known.word]);
      return [{ node, word, undo: known.undo, label: word ? `${known.label} \`${word}\`` : known.label }];
    });
    const byNames = uses.flatMap(({ node, guarded }): Change[] => {
      if (guarded && !inTests) return [];
      const chain = accessChain(node);
      const binding = bindingOf(node);
      const isImported = inTests && binding !== undefined && importOf(binding) !== undefined;
      if ((isGlobal(node) || isImported) && isPlainWrite(node)) {
        return [{ node, label: `\`${chain.getText()}\``, word: memberName(chain) }];
      }
      return isImported ? mockUse(node, chain) : [];
    });
    return [...byCalls, ...byNames];
  },
);

/** Giving an imported mock an answer, or asking how it was called. */
function mockUse(node: ts.Identifier, chain: ts.Node): Change[] {
  const isArgument = ts.isCallExpression(chain.parent) && chain.parent.expression !== chain;
  const text = (isArgument ? accessChain(wrapped(chain.parent)) : chain).getText();
  const word = /([\w$]+)[^\w$]*(?:as [^)]*\))?(?:\.not)?\.(?:mock|to)[A-Z]\w+$/.exec(text)?.[1] ?? node.text;
  if (/\.mock(Implementation|Re[a-z]+Value)$/.test(text)) {
    return [
      {
        node,
        word,
        label: `the answer of the mock \`${word}\``,
        undo: /\b(mockRe(set|store)|re(set|store)AllMocks)\b/,
      },
    ];
  }
  if (!/\.(toHaveBeen\w*Called|toBeCalled)\w*$/.test(text)) return [];
  const undo = /\b(mock(Clear|Reset|Restore)|(clear|reset|restore)AllMocks)\b/;
  return [{ node, word, label: `the calls of the mock \`${word}\``, undo, looksBack: true }];
}

/** Whether an expression names an object of the test's own, which goes when the test ends. */
function isLocal(target: ts.Node, body: ts.Node): boolean {
  const root = rootOf(target);
  const binding = ts.isIdentifier(root) ? bindingOf(root) : undefined;
  if (!binding || importOf(binding) || (isAccess(target) && memberName(target) === "prototype")) return false;
  return isInside(binding.scope, body) || !ts.isSourceFile(binding.scope);
}
