import { closest } from "fastest-levenshtein";
import { UserError } from "../errors.js";
import type { Project, Suite } from "../model/language.js";
import { nameOfTest, type Test, type TestFile } from "../model/suite.js";
import type { Tree } from "../tree/tree.js";
import { code } from "../words.js";

/** A test file, or with a name, one of its tests, classes or `describe` blocks. */
export interface TestSelector {
  readonly path: string;
  /** What follows the path in an id: `Class::name`. */
  readonly name?: string | undefined;
}

export interface SelectedTests {
  readonly project: Project;
  readonly suite: Suite;
  readonly file: TestFile;
  /** Never empty. */
  readonly tests: readonly Test[];
}

export function selectTests(tree: Tree, projects: readonly Project[], { path, name }: TestSelector): SelectedTests {
  for (const project of projects) {
    const suite = project.read(tree);
    const problem = suite.unreadable.find((candidate) => candidate.path === path);
    if (problem) throw new UserError(`${code(`${path}:${problem.line}`)} cannot be read: ${problem.message}`);
    const file = suite.files.find((candidate) => candidate.path === path);
    if (file) return { project, suite, file, tests: name === undefined ? file.tests : testsNamed(file, name) };
  }
  throw new UserError(
    tree.has(path)
      ? `${code(path)} has no test that its runner collects.`
      : `${code(path || ".")} is not a test file. Name one file, or one test as \`FILE::NAME\`.`,
  );
}

function testsNamed({ path, tests }: TestFile, name: string): Test[] {
  const under = (prefix: string) => tests.filter(({ id }) => `${nameOfTest(id)}::`.startsWith(`${prefix}::`));
  // A runner prints each case of a parametrised test with its parameters.
  const found = [under(name), under(name.replace(/\[.*\]$/s, ""))].find(({ length }) => length > 0);
  if (found) return found;
  const names = tests.map(({ id }) => nameOfTest(id));
  const guess = names.find((known) => known.endsWith(`::${name}`)) ?? closest(name, names);
  throw new UserError(`${code(path)} has no test ${code(name)}. Did you mean ${code(guess)}?`);
}
