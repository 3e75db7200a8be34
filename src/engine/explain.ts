import { filesAsWritten } from "./analysis/verdict.js";
import { compareText, unique } from "./collections.js";
import { UserError } from "./errors.js";
import type { ExplainReport, FileExplanation, TestExplanation } from "./model/explanation.js";
import type { Language } from "./model/language.js";
import type { CheckOptions } from "./model/options.js";
import type { PlacedTest, PlannedFile } from "./model/placement.js";
import type { Settings } from "./model/settings.js";
import { nameOfTest, pathOfTest } from "./model/suite.js";
import { nameReason } from "./planning/name-reason.js";
import { opOf } from "./planning/step.js";
import { pathsInScope, projectsOf } from "./projects.js";
import { type Sorted, sortProject } from "./sort.js";
import type { Tree } from "./tree/tree.js";
import { code, listed } from "./words.js";

export interface ExplainOptions extends CheckOptions {
  /** Only the tests with this in their ids: a test's name or title, a class or a `describe`, or several joined by `::`. */
  readonly name?: string | undefined;
}

/** Why the tests in scope have their tiers, and why the files in which they would end up have their names. */
export async function explain(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  options: ExplainOptions = {},
): Promise<ExplainReport> {
  const files: FileExplanation[] = [];
  const unreadable: string[] = [];
  for (const project of await projectsOf(tree, languages, settings)) {
    const suite = project.read(tree);
    const scope = pathsInScope(suite, options.scope);
    for (const { path, line, message } of suite.unreadable)
      if (scope.has(path)) unreadable.push(`${code(path)} cannot be read: ${message} (line ${line}).`);
    const chosen = filesAsWritten(suite)
      .filter(({ path }) => scope.has(path))
      .map((file) => ({ ...file, tests: file.tests.filter(({ test }) => answersTo(test.id, options.name)) }))
      .filter(({ tests }) => tests.length > 0);
    if (chosen.length === 0) continue;
    const sorted = await sortProject(project, suite, new Set(chosen.map(({ path }) => path)), settings, {});
    files.push(...chosen.map((file) => explainFile(file, sorted, settings)));
  }
  if (files.length === 0) throw new UserError(unreadable[0] ?? nothingFound(options));
  return { schemaVersion: 1, files };
}

/** A runner may print the parameters of a case in brackets after the name. All cases share one verdict. */
function answersTo(id: string, name: string | undefined): boolean {
  if (name === undefined) return true;
  return [name, name.replace(/\[.*\]$/s, "")].some((wanted) => `::${nameOfTest(id)}::`.includes(`::${wanted}::`));
}

function nothingFound({ name, scope }: ExplainOptions): string {
  const where = scope ? listed(scope.map(code)) : "this project";
  return `There is no test ${name === undefined ? "" : `named ${code(name)} `}in ${where}.`;
}

function explainFile(file: PlannedFile, { after, ids, steps, heldBack }: Sorted, settings: Settings): FileExplanation {
  const tests = file.tests.map((placed) => explainTest(placed, ids.get(placed.test.id) ?? placed.test.id));
  const asked = new Set(tests.map(({ id }) => id));
  const destinations = unique(tests.map(({ to }) => pathOfTest(to)));
  return {
    path: file.path,
    tests,
    ops: steps.filter((step) => step.tests.some((id) => asked.has(id))).map(opOf),
    heldBack: heldBack.filter(({ path }) => destinations.includes(path)),
    names: filesAsWritten(after)
      .filter(({ path }) => destinations.includes(path))
      .map((destination) => ({ path: destination.path, reason: nameReason(destination, after, settings) })),
  };
}

function explainTest({ test, verdict }: PlacedTest, to: string): TestExplanation {
  const { floor, ceiling, doubt, symbols } = test.assess();
  return {
    id: test.id,
    line: test.line,
    ...verdict,
    floor,
    ceiling,
    doubt,
    symbols: [...symbols]
      .map(([name, uses]) => ({ name, uses }))
      .sort((a, b) => b.uses - a.uses || compareText(a.name, b.name)),
    to,
  };
}
