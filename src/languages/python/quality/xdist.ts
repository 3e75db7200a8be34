import { lazy } from "../../../engine/collections.js";
import { entriesIn } from "../../../engine/references/scripts/invocations.js";
import { folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import { SETTINGS_FILES } from "../discovery/settings.js";
import type { Program } from "../resolve/program.js";

/** One way in which the project runs its tests on several workers. */
export interface ParallelRun {
  /** The file that asks for it. */
  readonly path: string;
  readonly mode: string;
  /** Its `-m` expression, if it has one. */
  readonly marks: string | undefined;
}

export interface Xdist {
  runs(): readonly ParallelRun[];
  /** Whether the project runs it, or at least installs it. */
  isUsed(): boolean;
}

const REQUIREMENTS = /^(pyproject\.toml|setup\.(cfg|py)|tox\.ini|Pipfile|.*requirements.*\.(txt|in))$/;

export function xdistOf({ files: { tree, settings } }: Program): Xdist {
  const textAt = (path: string) => {
    const blob = tree.get(path);
    return blob ? readText(blob).text : "";
  };
  const runs = lazy(() => {
    const home = [...SETTINGS_FILES]
      .map((name) => join(settings.root, name))
      .find((path) => textAt(path).includes("addopts"));
    const commands = entriesIn(tree).flatMap(({ invocations }) =>
      invocations.filter(({ runner }) => runner === "pytest"),
    );
    return [{ path: home ?? "", words: [] }, ...commands].flatMap(({ path, words }): ParallelRun[] => {
      const all = [...settings.options, ...words];
      const workers = lastValue(all, "-n", "--numprocesses");
      const mode = lastValue(all, "--dist") ?? (workers && "load");
      // A mode that comes from a variable could be any.
      if (!mode || mode === "no" || workers === "0") return [];
      return [{ path, mode: /^[a-z]+$/.test(mode) ? mode : "loadgroup", marks: lastValue(all, "-m") }];
    });
  });
  const isRequired = (path: string) =>
    isWithin(path, settings.root) &&
    (REQUIREMENTS.test(nameOf(path)) || nameOf(folderOf(path)) === "requirements") &&
    /pytest[-_]xdist/.test(textAt(path));
  return { runs, isUsed: lazy(() => runs().length > 0 || [...tree.keys()].some(isRequired)) };
}

function lastValue(words: readonly string[], ...flags: readonly string[]): string | undefined {
  const values = words.flatMap((word, index) => {
    if (flags.includes(word)) return words[index + 1] ?? [];
    const prefix = flags
      .map((flag) => (flag.startsWith("--") ? `${flag}=` : flag))
      .find((start) => word.startsWith(start));
    return prefix ? word.slice(prefix.length).replace(/^=/, "") : [];
  });
  return values.at(-1);
}
