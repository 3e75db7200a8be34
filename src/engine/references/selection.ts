import { append, groupBy } from "../collections.js";
import type { Objection } from "../model/language.js";
import type { TestAddress, TestMatcher } from "../model/runner.js";
import { isWithin } from "../tree/paths.js";
import type { Tree } from "../tree/tree.js";
import type { AppliedPlan, Relocation } from "./moves.js";
import { isChanged, objectionFor, type Route } from "./moves.js";
import { memoizePerFileAndRunners } from "./reference-format.js";
import { type CommandGroup, runnerCommandsIn } from "./scripts/runner-commands.js";
import { type SelectingCommand, withSelection } from "./scripts/selectors.js";
import { UNKNOWN } from "./scripts/shell.js";
import { commandLine } from "./scripts/task.js";

type SelectingGroup = CommandGroup<SelectingCommand>;

const groupsIn = memoizePerFileAndRunners((tree: Tree, runners): SelectingGroup[] =>
  runnerCommandsIn(tree, runners)
    .map(({ isCi, commands }) => ({ isCi, commands: commands.flatMap((one) => withSelection(one, tree) ?? []) }))
    .filter(({ commands }) => commands.length > 0),
);

/** Objects if CI or a script would stop running a test, start running one that it excludes, or name an empty folder. */
export function verifySelection(plan: AppliedPlan): Objection[] {
  const { tree, result, moves, runners } = plan;
  if (moves.moved.length === 0) return [];
  const groups = groupsIn(tree, runners);
  const commands = groups.flatMap((group) => group.commands);
  const byTest = commands.flatMap(({ includes, excludes }) => [...includes, ...excludes]).filter((one) => one.byTest);
  // Tests that move between the same two files and match the same selectors are checked once.
  const matchesOf = ({ from, to }: Relocation) =>
    byTest.map(({ matches }) => [matches(from, tree), matches(to, result)]).join();
  const batches = moves.moved.flatMap(({ relocations }) => [
    ...groupBy(relocations.filter(isChanged), matchesOf).values(),
  ]);
  const byReason = new Map<string, Relocation[]>();
  for (const batch of batches) {
    const [first] = batch;
    const reason = first?.from.id === undefined ? undefined : changeInSelection(first, groups, plan);
    if (reason !== undefined) for (const relocation of batch) append(byReason, reason, relocation);
  }
  return [
    ...[...byReason].map(([reason, relocations]) => objectionFor(relocations, reason)),
    ...commands.flatMap((command) =>
      selectorsThatMustMatch(command).flatMap((selector) => objectIfEmptied(command, selector, plan)),
    ),
  ];
}

function changeInSelection({ from, to }: Relocation, groups: SelectingGroup[], plan: AppliedPlan): string | undefined {
  const states = groups.map((group) => ({
    ...group,
    ran: group.commands.filter((command) => selects(command, from, plan.tree)),
    willRun: group.commands.filter((command) => selects(command, to, plan.result)),
  }));
  for (const { ran, willRun } of states) {
    const lost = ran.find((command) => !willRun.some(({ filter }) => filter === "" || filter === command.filter));
    if (lost) return `${describe(lost)}, which would not run the test in \`${to.path}\`. Make it run that path too.`;
  }
  const runsSomewhere = states.some(({ ran }) => ran.length > 0);
  for (const { isCi, commands, ran, willRun } of states) {
    if (ran.length > 0 || willRun.length === 0 || (runsSomewhere && !isCi)) continue;
    const excluding = commands.find((command) => includes(command, from, plan.tree));
    if (excluding)
      return `${describe(excluding)}, which leaves the test out. In \`${to.path}\` it would start to run. Leave out that path too.`;
  }
  return undefined;
}

/** A runner fails if an argument matches no test, or if its exclusions leave no test. */
function selectorsThatMustMatch(command: SelectingCommand): readonly TestMatcher[] {
  if (command.excludes.length === 0) return command.includes;
  const whole: TestMatcher = {
    text: command.program.name,
    byTest: command.excludes.some((selector) => selector.byTest),
    matches: (test, tree) => selects(command, test, tree),
  };
  return [...command.includes, whole];
}

function objectIfEmptied(command: SelectingCommand, selector: TestMatcher, plan: AppliedPlan): Objection[] {
  const { tree, result, moves } = plan;
  const matches = (test: TestAddress, files: Tree) => isInScope(command, test) && selector.matches(test, files);
  const samples = ({ relocations }: Route) => (selector.byTest ? relocations : relocations.slice(0, 1));
  if (moves.routes.some((route) => samples(route).some(({ to }) => matches(to, result)))) return [];
  const leaving = moves.moved.flatMap((route) =>
    samples(route).some(({ from }) => matches(from, tree))
      ? route.relocations.filter(({ from }) => matches(from, tree))
      : [],
  );
  const reason = `${describe(command)}, and \`${selector.text}\` would be left without tests. Change that command first.`;
  return leaving.length === 0 ? [] : [objectionFor(leaving, reason)];
}

function isInScope({ program, searchFolder }: SelectingCommand, { id, path }: TestAddress): boolean {
  return id !== undefined && program.testFiles.test(path) && isWithin(path, searchFolder);
}

/** Whether the command selects the test before its exclusions are applied. */
function includes(command: SelectingCommand, test: TestAddress, tree: Tree): boolean {
  if (!isInScope(command, test)) return false;
  return command.includes.length === 0 || command.includes.some(({ matches }) => matches(test, tree));
}

function selects(command: SelectingCommand, test: TestAddress, tree: Tree): boolean {
  return includes(command, test, tree) && !command.excludes.some(({ matches }) => matches(test, tree));
}

function describe({ path, program, args }: SelectingCommand): string {
  const line = commandLine([program.name, ...args]);
  return `\`${path}\` runs \`${line.replaceAll(UNKNOWN, "…").replace(/[`\p{Cc}]/gu, " ")}\``;
}
