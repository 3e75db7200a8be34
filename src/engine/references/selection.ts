import { append, groupBy, memoize } from "../collections.js";
import type { Objection } from "../model/language.js";
import { isWithin } from "../tree/paths.js";
import type { Tree } from "../tree/tree.js";
import { isChanged, objectTo, type Route } from "./moves.js";
import type { Address, Relocation } from "./relocation.js";
import { entriesIn } from "./scripts/invocations.js";
import { type Run, runOf, type Selector } from "./scripts/runs.js";
import { UNKNOWN } from "./scripts/shell.js";
import type { Plan } from "./sidecar.js";

interface Pool {
  readonly isCi: boolean;
  readonly runs: readonly Run[];
}

const poolsIn = memoize(
  (tree: Tree): Pool[] =>
    entriesIn(tree)
      .map(({ isCi, invocations }) => ({ isCi, runs: invocations.flatMap((one) => runOf(one, tree) ?? []) }))
      .filter(({ runs }) => runs.length > 0),
  new WeakMap(),
);

/** Objects where CI or a script would stop running a test, start running one that it shuns, or name an empty folder. */
export function verifySelection(after: Tree, plan: Plan): Objection[] {
  const { tree, moves } = plan;
  if (moves.moved.length === 0) return [];
  const pools = poolsIn(tree);
  const runs = pools.flatMap((pool) => pool.runs);
  const byTest = runs.flatMap((run) => [...run.includes, ...run.excludes]).filter((selector) => selector.byTest);
  // One test can stand for all on its route that no command tells apart from it.
  const answers = ({ from, to }: Relocation) => byTest.map(({ picks }) => [picks(from, tree), picks(to, after)]).join();
  const batches = moves.moved.flatMap(({ relocations }) => [
    ...groupBy(relocations.filter(isChanged), answers).values(),
  ]);
  const objected = new Map<string, Relocation[]>();
  for (const batch of batches) {
    const [first] = batch;
    const reason = first?.from.id === undefined ? undefined : changeInSelection(first, pools, tree, after);
    if (reason !== undefined) for (const relocation of batch) append(objected, reason, relocation);
  }
  return [
    ...[...objected].map(([reason, relocations]) => objectTo(relocations, reason)),
    ...runs.flatMap((run) => vitalSelectors(run).flatMap((selector) => emptied(run, selector, after, plan))),
  ];
}

function changeInSelection(
  { from, to }: Relocation,
  pools: readonly Pool[],
  before: Tree,
  after: Tree,
): string | undefined {
  const states = pools.map((pool) => ({
    ...pool,
    ran: pool.runs.filter((run) => selects(run, from, before)),
    willRun: pool.runs.filter((run) => selects(run, to, after)),
  }));
  for (const { ran, willRun } of states) {
    const lost = ran.find((run) => !willRun.some(({ filter }) => filter === "" || filter === run.filter));
    if (lost) return `${describe(lost)}, which would not run the test in \`${to.path}\`. Make it run that path too.`;
  }
  const runsSomewhere = states.some(({ ran }) => ran.length > 0);
  for (const { isCi, runs, ran, willRun } of states) {
    if (ran.length > 0 || willRun.length === 0 || (runsSomewhere && !isCi)) continue;
    const shunning = runs.find((run) => reaches(run, from, before));
    if (shunning)
      return `${describe(shunning)}, which leaves the test out. In \`${to.path}\` it would start to run. Leave out that path too.`;
  }
  return undefined;
}

/** A runner fails when an argument matches no test, or when nothing is left after all that it excludes. */
function vitalSelectors(run: Run): readonly Selector[] {
  if (run.excludes.length === 0) return run.includes;
  const byTest = run.excludes.some((selector) => selector.byTest);
  return [...run.includes, { text: run.invocation.runner, byTest, picks: (test, tree) => selects(run, test, tree) }];
}

function emptied(run: Run, selector: Selector, after: Tree, { tree, moves }: Plan): Objection[] {
  const picks = (test: Address, files: Tree) => isInScope(run, test) && selector.picks(test, files);
  const samples = ({ relocations }: Route) => (selector.byTest ? relocations : relocations.slice(0, 1));
  if (moves.routes.some((route) => samples(route).some(({ to }) => picks(to, after)))) return [];
  const leaving = moves.moved.flatMap((route) =>
    samples(route).some(({ from }) => picks(from, tree))
      ? route.relocations.filter(({ from }) => picks(from, tree))
      : [],
  );
  const reason = `${describe(run)}, and \`${selector.text}\` would be left without tests. Change that command first.`;
  return leaving.length === 0 ? [] : [objectTo(leaving, reason)];
}

function isInScope({ invocation, folder }: Run, { id, path }: Address): boolean {
  const isPython = invocation.runner === "pytest" || invocation.runner === "unittest";
  return id !== undefined && path.endsWith(".py") === isPython && isWithin(path, folder);
}

/** Whether the run would select the test, were it not for what it excludes. */
function reaches(run: Run, test: Address, tree: Tree): boolean {
  return isInScope(run, test) && (run.includes.length === 0 || run.includes.some(({ picks }) => picks(test, tree)));
}

function selects(run: Run, test: Address, tree: Tree): boolean {
  return reaches(run, test, tree) && !run.excludes.some(({ picks }) => picks(test, tree));
}

function describe({ invocation: { path, runner, words } }: Run): string {
  const command = [runner, ...words.map((word) => (/\s/.test(word) ? `"${word}"` : word))].join(" ");
  return `\`${path}\` runs \`${command.replaceAll(UNKNOWN, "…").replace(/[`\p{Cc}]/gu, " ")}\``;
}
