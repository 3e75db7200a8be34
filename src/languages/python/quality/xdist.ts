import { lazy } from "../../../engine/collections.js";
import type { Parallelism } from "../../../engine/facts/quality.js";
import { folderOf, isWithin, nameOf } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { PythonProgram } from "../resolve/program.js";

const REQUIREMENTS = /^(pyproject\.toml|setup\.(cfg|py)|tox\.ini|Pipfile|.*requirements.*\.(txt|in))$/;

export function xdistOf({ files: { tree, settings } }: PythonProgram): Parallelism {
  const runs = lazy(() => settings.parallelRuns(tree));
  const isRequired = (path: string) =>
    isWithin(path, settings.root) &&
    (REQUIREMENTS.test(nameOf(path)) || nameOf(folderOf(path)) === "requirements") &&
    /pytest[-_]xdist/.test(textAt(tree, path));
  return { runs, isUsed: lazy(() => runs().length > 0 || [...tree.keys()].some(isRequired)) };
}
