import { groupBy } from "../../collections.js";
import type { TestProgram, TestRunner } from "../../model/runner.js";
import { ancestors, isWithin, join, nameOf } from "../../tree/paths.js";
import type { Tree } from "../../tree/tree.js";
import { filesAt, pathAndAncestors } from "../moves.js";
import { memoizePerFileAndRunners } from "../reference-format.js";
import { type ScriptFile, scriptsIn, TASK_RUNNERS } from "./scripts.js";
import { commandWords, expandVariables, splitCommands, UNKNOWN } from "./shell.js";
import { commandLine, type ScriptTask, type ScriptVariables } from "./task.js";
import { parseTaskRequest } from "./task-request.js";

/** A command that starts a test runner. */
export interface RunnerCommand {
  readonly program: TestProgram;
  readonly args: readonly string[];
  /** The working folder. */
  readonly folder: string;
  /** The file that contains the command. */
  readonly path: string;
}

/** Commands that together must keep running the same tests: all of CI, or one other script file. */
export interface CommandGroup<Command = RunnerCommand> {
  readonly isCi: boolean;
  readonly commands: readonly Command[];
}

interface Context {
  readonly tree: Tree;
  readonly scripts: ReadonlyMap<string, ScriptFile>;
  readonly runners: readonly TestRunner[];
  /** The calls that were already followed, so that a large build matrix does not repeat work. */
  readonly seen: Set<string>;
  /** The tasks that are being followed, outermost first. */
  readonly stack: readonly string[];
}

interface ShellState extends Context {
  readonly script: ScriptFile;
  readonly folder: string;
  readonly variables: ScriptVariables;
}

/** The runner commands in all of CI and the scripts, with variables expanded and calls between scripts followed. */
export const runnerCommandsIn = memoizePerFileAndRunners((tree: Tree, runners): readonly CommandGroup[] => {
  const scripts = new Map(scriptsIn(tree).map((script) => [script.path, script]));
  return [...groupBy(scripts.values(), ({ isCi, path }) => isCi || path)].map(([key, files]) => {
    const context = { tree, scripts, runners, seen: new Set<string>(), stack: [] };
    // A reusable workflow runs only with the inputs of its callers.
    const called = new Set(files.flatMap((script) => script.tasks().flatMap((task) => calleesOf(task, scripts))));
    const all = files
      .filter((script) => !called.has(script))
      .flatMap((script) => script.tasks().flatMap((task) => followTask(script, task, new Map(), context)));
    const distinct = new Map(all.map((one) => [JSON.stringify({ ...one, program: one.program.name }), one]));
    return { isCi: key === true, commands: [...distinct.values()] };
  });
});

/** The runner commands in one shell text, including quoted ones. It expands no variable and reads no file. */
export function runnerCommandsInText<Runner extends TestRunner>(
  text: string,
  runners: readonly Runner[],
): { readonly runner: Runner; readonly args: readonly string[] }[] {
  return splitCommands(text).flatMap((command) => {
    const words = commandWords(command);
    const start = words.findIndex((word) => programNamedBy(word, runners));
    const direct = runners.filter((runner) => programNamedBy(words[start] ?? "", [runner]));
    const quoted = words.filter((word) => /\s/.test(word) && word !== command);
    return [
      ...direct.map((runner) => ({ runner, args: words.slice(start + 1) })),
      ...quoted.flatMap((word) => runnerCommandsInText(word, runners)),
    ];
  });
}

function programNamedBy(word: string, runners: readonly TestRunner[]): TestProgram | undefined {
  const name = nameOf(word);
  return runners.flatMap(({ programs }) => programs).find(({ executables }) => executables.includes(name));
}

function calleesOf({ calls }: ScriptTask, scripts: Context["scripts"]): ScriptFile[] {
  if (!calls) return [];
  return ["", "action.yml", "action.yaml"].flatMap((name) => scripts.get(join(calls.path, name)) ?? []);
}

const MAX_CALLS = 5000;
const MAX_DEPTH = 50;

function followTask(script: ScriptFile, task: ScriptTask, given: ScriptVariables, outer: Context): RunnerCommand[] {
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
      callee.tasks().flatMap((step) => followTask(callee, step, inputs, context)),
    ),
    ...needed.flatMap((other) => followTask(script, other, inherited, context)),
    ...expandVariables(task.folder ?? "", variables).flatMap((written) => {
      const folder = changeFolder(script.folder, written, script, context.tree);
      return task.commands.flatMap((text) => followShell(text, { ...context, script, folder, variables }));
    }),
  ];
}

function expanded(
  assignments: Iterable<readonly [string, readonly string[]]>,
  variables: ScriptVariables,
): ScriptVariables {
  return new Map(
    [...assignments].map(([name, values]) => [name, values.flatMap((value) => expandVariables(value, variables))]),
  );
}

/** What a CI step exports to the scripts that it starts. */
function environmentOf({ script, variables }: ShellState): ScriptVariables {
  return expanded(script.isCi ? [...variables].filter(([name]) => /^[A-Z_]+$/.test(name)) : [], variables);
}

function followShell(text: string, start: ShellState): RunnerCommand[] {
  const variables = new Map(start.variables);
  const outer: string[] = [];
  let { folder } = start;
  return splitCommands(text).flatMap((command) => {
    if (command === "(") outer.push(folder);
    if (command === ")") folder = outer.pop() ?? folder;
    const variants = expandVariables(command, variables).flatMap(splitCommands).map(commandWords);
    for (const [name, assignments] of groupBy(variants.flatMap(assignmentsIn), ([key]) => key)) {
      const values = assignments.map(([, value]) => value);
      variables.set(name, values);
    }
    const [program, target = ""] = variants[0]?.filter((word) => !/^(then|do|else)$/.test(word)) ?? [];
    if (program === "pushd") outer.push(folder);
    if (program === "popd") folder = outer.pop() ?? folder;
    if (program === "cd" || program === "pushd") folder = changeFolder(folder, target, start.script, start.tree);
    return variants.flatMap((words) => followCommand(words, { ...start, folder, variables }));
  });
}

function assignmentsIn(words: readonly string[]): [string, string][] {
  if (words[0] === "for" && words[2] === "in") return words.slice(3).map((value) => [words[1] ?? "", value]);
  return words.flatMap((word) => {
    const [, name, value = ""] = /^(\w+)=(.*)$/.exec(word) ?? [];
    return name === undefined ? [] : [[name, value]];
  });
}

/** Finds a command's path in the tree. The path may begin with a container's mount point or a variable. */
export function locate(written: string, folder: string, scriptPath: string, tree: Tree): string | undefined {
  const parts = written.split("/");
  const isRooted = parts[0] === "" || parts[0] === "~" || parts[0] === UNKNOWN;
  const tails = isRooted ? parts.slice(1).map((_, index) => parts.slice(index + 1).join("/")) : [written];
  return tails
    .flatMap((tail) => [folder, ...ancestors(scriptPath)].map((base) => join(base, tail || ".")))
    .find((path) => filesAt(tree, path).length > 0);
}

function changeFolder(folder: string, written: string, script: ScriptFile, tree: Tree): string {
  return locate(written || ".", folder, script.path, tree) ?? folder;
}

/** After one of these words, a runner's name is only an argument, as in `npm install`. */
const STARTS_NO_RUNNER =
  /^(install|i|add|remove|uninstall|update|show|echo|printf|which|grep|rm|cat|chmod|shellcheck|for)$/;
const TAKES_PACKAGE = /^--(with|group|extra|from|package|only-group)$/;

/** Skips wrappers such as `uv run`, `coverage run -m` and `xvfb-run`, up to the first runner or script. */
function followCommand(words: readonly string[], shell: ShellState): RunnerCommand[] {
  for (const [index, word] of words.entries()) {
    if (STARTS_NO_RUNNER.test(word)) break;
    if (TAKES_PACKAGE.test(words[index - 1] ?? "")) continue;
    const rest = words.slice(index + 1);
    const name = nameOf(word);
    const program = programNamedBy(name, shell.runners);
    if (program) return [{ program, args: rest, folder: shell.folder, path: shell.script.path }];
    if (/\s/.test(word) && /^(-\w*c|--run|concurrently)$/.test(words[index - 1] ?? "")) return followShell(word, shell);
    const called = TASK_RUNNERS.has(name) ? followTaskRunner(name, rest, shell) : followScript(word, rest, shell);
    if (called) return called;
  }
  return [];
}

const argumentsOf = (words: readonly string[]): [string, string[]][] =>
  words.length > 0 ? [["@", [commandLine(words)]]] : [];

function followScript(word: string, rest: readonly string[], shell: ShellState): RunnerCommand[] | undefined {
  if (!/[./]/.test(word)) return undefined;
  const script = shell.scripts.get(locate(word, shell.folder, shell.script.path, shell.tree) ?? "");
  if (!script || script.tools.length > 0 || script.isCi) return undefined;
  const given = new Map([
    ...environmentOf(shell),
    ...argumentsOf(rest),
    ...rest.map((value, index): [string, string[]] => [`${index + 1}`, [value]]),
  ]);
  return script.tasks().flatMap((task) => followTask({ ...script, folder: shell.folder }, task, given, shell));
}

function followTaskRunner(tool: string, words: readonly string[], shell: ShellState): RunnerCommand[] | undefined {
  const request = parseTaskRequest(tool, words, shell.variables);
  const folder = changeFolder(shell.folder, request.folder, shell.script, shell.tree);
  const candidates = [...shell.scripts.values()].filter(({ tools }) => tools.includes(tool));
  const nearest = pathAndAncestors(folder).find((place) => candidates.some((script) => script.folder === place));
  const calls = candidates
    .filter((script) => (request.inWorkspaces ? isWithin(script.folder, folder) : script.folder === nearest))
    .flatMap((script) => request.selectTasks(script.tasks()).map((task) => ({ script, task })));
  if (calls.length === 0) return undefined;
  return calls.flatMap(({ script, task }) => {
    const assigned = assignmentsIn(words).map(([name, value]) => [name, [value]] as const);
    const given = new Map([...environmentOf(shell), ...argumentsOf(request.argumentsFor(task)), ...assigned]);
    return followTask(script, task, given, shell);
  });
}
