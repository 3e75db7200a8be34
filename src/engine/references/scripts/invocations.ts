import { groupBy, memoize } from "../../collections.js";
import { ancestors, isWithin, join, nameOf } from "../../tree/paths.js";
import type { Tree } from "../../tree/tree.js";
import { filesAt, placesOf } from "../moves.js";
import { requestOf } from "./requests.js";
import { type Script, scriptsIn, TOOLS } from "./scripts.js";
import { commandsOf, expand, UNKNOWN, wordsOf } from "./shell.js";
import { commandLine, type Task, type Variables } from "./task.js";

export type RunnerName = "pytest" | "unittest" | "vitest" | "jest";

/** One start of a test runner. */
export interface Invocation {
  readonly runner: RunnerName;
  readonly words: readonly string[];
  readonly folder: string;
  /** The file in which the command is written. */
  readonly path: string;
}

/** A way of running tests that has to go on running them: all of CI together, or one other script. */
export interface Entry {
  readonly isCi: boolean;
  readonly invocations: readonly Invocation[];
}

interface Context {
  readonly tree: Tree;
  readonly scripts: ReadonlyMap<string, Script>;
  /** The calls that were followed already. It keeps a wide matrix from repeating work. */
  readonly seen: Set<string>;
  /** The tasks that are being followed, outermost first. */
  readonly stack: readonly string[];
}

export const entriesIn: (tree: Tree) => readonly Entry[] = memoize((tree: Tree) => {
  const scripts = new Map(scriptsIn(tree).map((script) => [script.path, script]));
  return [...groupBy(scripts.values(), ({ isCi, path }) => isCi || path)].map(([key, pooled]) => {
    const context = { tree, scripts, seen: new Set<string>(), stack: [] };
    // A reusable workflow runs with its callers' inputs, not on its own.
    const called = new Set(pooled.flatMap((script) => script.tasks().flatMap((task) => calleesOf(task, scripts))));
    const all = pooled
      .filter((script) => !called.has(script))
      .flatMap((script) => script.tasks().flatMap((task) => runTask(script, task, new Map(), context)));
    return { isCi: key === true, invocations: [...new Map(all.map((one) => [JSON.stringify(one), one])).values()] };
  });
}, new WeakMap());

function calleesOf({ calls }: Task, scripts: Context["scripts"]): Script[] {
  if (!calls) return [];
  return ["", "action.yml", "action.yaml"].flatMap((name) => scripts.get(join(calls.path, name)) ?? []);
}

const MAX_CALLS = 5000;
const MAX_DEPTH = 50;

function runTask(script: Script, task: Task, given: Variables, outer: Context): Invocation[] {
  const id = `${script.path} ${script.tasks().indexOf(task)}`;
  // A task may start itself with other arguments, for example in a container. That is followed once.
  const repeats = outer.stack.filter((caller) => caller === id).length;
  if (repeats > (task.neverRecursive ? 0 : 1) || outer.stack.length >= MAX_DEPTH) return [];
  const context = { ...outer, stack: [...outer.stack, id] };
  const call = JSON.stringify([id, [...given]]);
  if (context.seen.has(call) || (given.size > 0 && context.seen.size > MAX_CALLS)) return [];
  context.seen.add(call);
  const variables = new Map([...(task.variables ?? []), ...given]);
  const needed = script.tasks().filter(({ name }) => task.needs?.includes(name));
  const inherited = new Map([...given].filter(([name]) => name !== "@"));
  const inputs = expanded(task.calls?.inputs ?? [], variables);
  return [
    ...calleesOf(task, context.scripts).flatMap((callee) =>
      callee.tasks().flatMap((step) => runTask(callee, step, inputs, context)),
    ),
    ...needed.flatMap((other) => runTask(script, other, inherited, context)),
    ...expand(task.folder ?? "", variables).flatMap((written) => {
      const folder = enter(script.folder, written, script, context.tree);
      return task.commands.flatMap((text) => runShell(text, { script, folder, variables }, context));
    }),
  ];
}

function expanded(assignments: Iterable<readonly [string, readonly string[]]>, variables: Variables): Variables {
  return new Map([...assignments].map(([name, values]) => [name, values.flatMap((value) => expand(value, variables))]));
}

/** What a CI step exports to the scripts that it starts. */
function environmentOf({ script, variables }: Shell): Variables {
  return expanded(script.isCi ? [...variables].filter(([name]) => /^[A-Z_]+$/.test(name)) : [], variables);
}

interface Shell {
  readonly script: Script;
  readonly folder: string;
  readonly variables: Variables;
}

function runShell(text: string, start: Shell, context: Context): Invocation[] {
  const variables = new Map(start.variables);
  const outer: string[] = [];
  let { folder } = start;
  return commandsOf(text).flatMap((command) => {
    if (command === "(") outer.push(folder);
    if (command === ")") folder = outer.pop() ?? folder;
    const variants = expand(command, variables).flatMap(commandsOf).map(wordsOf);
    for (const [name, values] of groupBy(variants.flatMap(assignmentsIn), ([key]) => key)) {
      variables.set(
        name,
        values.map(([, value]) => value),
      );
    }
    const [program, target = ""] = variants[0]?.filter((word) => !/^(then|do|else)$/.test(word)) ?? [];
    if (program === "pushd") outer.push(folder);
    if (program === "popd") folder = outer.pop() ?? folder;
    if (program === "cd" || program === "pushd") folder = enter(folder, target, start.script, context.tree);
    return variants.flatMap((words) => runCommand(words, { ...start, folder, variables }, context));
  });
}

function assignmentsIn(words: readonly string[]): [string, string][] {
  if (words[0] === "for" && words[2] === "in") return words.slice(3).map((value) => [words[1] ?? "", value]);
  return words.flatMap((word) => {
    const [, name, value = ""] = /^(\w+)=(.*)$/.exec(word) ?? [];
    return name === undefined ? [] : [[name, value]];
  });
}

/** The tree's path for one that a command has, which may begin with a mount point or a variable. */
export function locate(written: string, folder: string, scriptPath: string, tree: Tree): string | undefined {
  const parts = written.split("/");
  const isRooted = parts[0] === "" || parts[0] === "~" || parts[0] === UNKNOWN;
  const tails = isRooted ? parts.slice(1).map((_, index) => parts.slice(index + 1).join("/")) : [written];
  return tails
    .flatMap((tail) => [folder, ...ancestors(scriptPath)].map((base) => join(base, tail || ".")))
    .find((path) => filesAt(tree, path).length > 0);
}

function enter(folder: string, written: string, script: Script, tree: Tree): string {
  return locate(written || ".", folder, script.path, tree) ?? folder;
}

const RUNNERS: Readonly<Record<string, RunnerName>> = {
  pytest: "pytest",
  "py.test": "pytest",
  unittest: "unittest",
  vitest: "vitest",
  "vitest.mjs": "vitest",
  jest: "jest",
  "jest.js": "jest",
};
/** After one of these, a runner's name is only talked about. */
const INERT = /^(install|i|add|remove|uninstall|update|show|echo|printf|which|grep|rm|cat|chmod|shellcheck|for)$/;
const TAKES_PACKAGE = /^--(with|group|extra|from|package|only-group)$/;

/** Looks past wrappers such as `uv run`, `coverage run -m` and `xvfb-run` for the first word that it knows. */
function runCommand(words: readonly string[], shell: Shell, context: Context): Invocation[] {
  for (const [index, word] of words.entries()) {
    if (INERT.test(word)) break;
    if (TAKES_PACKAGE.test(words[index - 1] ?? "")) continue;
    const rest = words.slice(index + 1);
    const name = nameOf(word);
    const runner = Object.hasOwn(RUNNERS, name) ? RUNNERS[name] : undefined;
    if (runner) return [{ runner, words: rest, folder: shell.folder, path: shell.script.path }];
    if (/\s/.test(word) && /^(-\w*c|--run|concurrently)$/.test(words[index - 1] ?? ""))
      return runShell(word, shell, context);
    const called = TOOLS.has(name) ? callTool(name, rest, shell, context) : callScript(word, rest, shell, context);
    if (called) return called;
  }
  return [];
}

const argumentsOf = (words: readonly string[]): [string, string[]][] =>
  words.length > 0 ? [["@", [commandLine(words)]]] : [];

function callScript(word: string, rest: readonly string[], shell: Shell, context: Context): Invocation[] | undefined {
  if (!/[./]/.test(word)) return undefined;
  const script = context.scripts.get(locate(word, shell.folder, shell.script.path, context.tree) ?? "");
  if (!script || script.tools.length > 0 || script.isCi) return undefined;
  const given = new Map([
    ...environmentOf(shell),
    ...argumentsOf(rest),
    ...rest.map((value, index): [string, string[]] => [`${index + 1}`, [value]]),
  ]);
  return script.tasks().flatMap((task) => runTask({ ...script, folder: shell.folder }, task, given, context));
}

function callTool(tool: string, words: readonly string[], shell: Shell, context: Context): Invocation[] | undefined {
  const request = requestOf(tool, words, shell.variables);
  const folder = enter(shell.folder, request.folder, shell.script, context.tree);
  const candidates = [...context.scripts.values()].filter(({ tools }) => tools.includes(tool));
  const nearest = placesOf(folder).find((place) => candidates.some((script) => script.folder === place));
  const calls = candidates
    .filter((script) => (request.inWorkspaces ? isWithin(script.folder, folder) : script.folder === nearest))
    .flatMap((script) => request.pick(script.tasks()).map((task) => ({ script, task })));
  if (calls.length === 0) return undefined;
  return calls.flatMap(({ script, task }) => {
    const assigned = assignmentsIn(words).map(([name, value]) => [name, [value]] as const);
    const given = new Map([...environmentOf(shell), ...argumentsOf(request.argumentsFor(task)), ...assigned]);
    return runTask(script, task, given, context);
  });
}
