import type { ScriptTask, ScriptVariables } from "./task.js";

/** A call of a task runner: `make test`, `npm run unit -- --coverage`, `tox -e py,lint`, `hatch run test:cov`. */
export interface TaskRequest {
  /** Where to look for its file, relative to the working folder. */
  readonly folder: string;
  readonly inWorkspaces: boolean;
  selectTasks(tasks: readonly ScriptTask[]): ScriptTask[];
  argumentsFor(task: ScriptTask): string[];
}

const TAKES_FOLDER = /^(-C|--directory|--prefix|--dir|--cwd)$/;
const IN_WORKSPACES = /^(-r|--recursive|-ws|--workspaces?|-w|-F|--filter|workspaces?|turbo)(=|$)/;
/** For these tools, further words name more tasks. The other tools pass them to the task. */
const TAKES_SEVERAL = /^(make|[tn]ox|npm|run-[sp]|npm-run-all|task|inv(oke)?)$/;

export function parseTaskRequest(tool: string, words: readonly string[], variables: ScriptVariables): TaskRequest {
  const dashes = words.includes("--") ? words.indexOf("--") : words.length;
  const isFolder = (index: number) => index < dashes && TAKES_FOLDER.test(words[index - 1] ?? "");
  const own = words.slice(0, dashes).filter((_, index) => !isFolder(index));
  const selectors = tool === "tox" ? [...own, ...(variables.get("TOXENV") ?? [])] : own;
  const names = selectors.flatMap((word) => namesIn(tool, word));
  return {
    folder: words.find((_, index) => isFolder(index)) ?? "",
    inWorkspaces: tool !== "make" && [tool, ...own].some((word) => IN_WORKSPACES.test(word)),
    selectTasks(tasks) {
      const named = tasks.filter((task) => names.some((name) => isNamed(task, name)));
      // Tox builds an environment such as `py313` from its defaults.
      const takesDefault = /^[tn]ox$/.test(tool)
        ? named.length === 0 || own.some((word) => /(^|,)py(py)?[\d.]*(,|$)/.test(word))
        : own.every((word) => /^-|=|^\d+$/.test(word));
      return takesDefault ? [...named, ...tasks.filter((task) => task.byDefault)] : named;
    },
    argumentsFor(task) {
      const position = own.findIndex((word) => namesIn(tool, word).includes(task.name));
      return [...(TAKES_SEVERAL.test(tool) ? [] : own.slice(position + 1)), ...words.slice(dashes + 1)];
    },
  };
}

function isNamed(task: ScriptTask, name: string): boolean {
  return (
    task.name !== "" && (task.name === name || (name.endsWith("*") && task.name.startsWith(name.replace(/\*+$/, ""))))
  );
}

function namesIn(tool: string, word: string): string[] {
  switch (tool) {
    case "tox":
      return word
        .replace(/^-e=?/, "")
        .split(",")
        .flatMap((name) => [name, ...name.split("-")]);
    case "nox":
      return [word.replace(/-\d.*|\(.*/, "").replaceAll("-", "_")];
    case "hatch":
      return [word.slice(word.indexOf(":") + 1)];
    default:
      return [word];
  }
}
