import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_CONFIG } from "../../src/config/defaults.js";
import { blobOf, withChanges } from "../../src/engine/tree/tree.js";
import { createRunVerifier } from "../../src/execution/run-verifier.js";
import { readWorkspace } from "../../src/workspace/read.js";
import { folderWith, REPOSITORY } from "./folder.js";

/** A project whose tests are the lines that start with `def test` or `it`, so that the verifier needs no language. */
function lineProject(runner) {
  const testsIn = (path, blob) =>
    `${blob.bytes()}`.split("\n").flatMap((text, index) => {
      const [, name, title] = /^def (test\w*)|^(?:for .*)?\bit\b[^"`]*["`](.*?)["`]/.exec(text) ?? [];
      return (name ?? title) ? [{ id: `${path}::${name ?? title}`, line: index + 1, lines: 1 }] : [];
    });
  const filesOf = (tree) =>
    [...tree]
      .filter(([path]) => path.startsWith("tests/"))
      .map(([path, blob]) => ({ path, root: "tests", tests: testsIn(path, blob) }));
  return { root: "", runner, read: (tree) => ({ tree, files: filesOf(tree) }) };
}

/** A folder with these files, and a function that tries moves (`{ from: to }`) and edits on it with the real runner. */
export function verifierFor(runner, files, config = {}) {
  const root = folderWith(files);
  if (runner !== "pytest") symlinkSync(join(REPOSITORY, "node_modules"), join(root, "node_modules"));
  return { root, ...verifierIn(root, runner, config) };
}

export function verifierIn(root, runner, config = {}) {
  const origin = readWorkspace(root);
  const activities = [];
  const progress = (activity) => activities.push(activity);
  const verify = createRunVerifier({ origin, config: { ...DEFAULT_CONFIG, ...config }, progress });
  const project = lineProject(runner);

  const attempt = (moves, edits = {}) => {
    const changes = new Map(
      Object.entries(moves).flatMap(([from, to]) => [
        [from, null],
        [to, origin.tree.get(from)],
      ]),
    );
    for (const [path, text] of Object.entries(edits)) changes.set(path, text && blobOf(text));
    const ids = project
      .read(origin.tree)
      .files.flatMap(({ path, tests }) => tests.map(({ id }) => [id, id.replace(path, moves[path] ?? path)]));
    return verify(project, origin.tree, withChanges(origin.tree, changes), new Map(ids));
  };
  return { attempt, activities };
}
