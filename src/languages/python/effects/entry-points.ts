import { lazy, memoize, unique } from "../../../engine/collections.js";
import { recordOf } from "../../../engine/parsers.js";
import { folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import { tableIn } from "../discovery/settings-tables.js";
import { dottedName, stemOf } from "../resolve/import-paths.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { nameOfDefinition } from "../syntax/definitions.js";
import { stringValue } from "../syntax/expressions.js";
import { descendants, type Node } from "../syntax/node.js";

/** A command that the project installs. */
interface Script {
  readonly name: string;
  /** The file that defines `target`, the function that it calls. */
  readonly path: string | undefined;
  readonly target: string;
}

const DECLARATION = /^\s*([\w.-]+)\s*=\s*([\w.]+):([\w.]+)/;
const PYTHON = /^(python|pypy)[\d.]*$/;
/** Words that come before the real command: `uv run`, `env A=1`, `coverage run`. */
const PREFIX = /^(uv|uvx|poetry|pipx|pdm|hatch|pipenv|coverage|run|env|sudo|exec|\w+=.*)$/;
const WORD = /^[a-z][a-z\d]*([-_][a-z\d]+)*$/;
const COMMAND_LINE_NAME = /\b(argv|argparse|click|typer|docopt|fire|cleo|cyclopts|add_parser|commands)\b/;

/** The ways in which a user starts the project. A command's name is `[subcommand]` or `[binary, subcommand]`. */
export class EntryPoints {
  constructor(private readonly program: PythonProgram) {}

  /** The name of the command that this command line runs, if it starts the project. */
  launchedBy(line: readonly string[]): readonly string[] | undefined {
    const start = line.findIndex((word) => !PREFIX.test(word) || this.#script(word));
    const [first = "", ...rest] = line.slice(Math.max(start, 0));
    const script = this.#script(first);
    if (script) return this.#name(script.name, rest);
    const words = PYTHON.test(nameOf(first)) ? rest : [first, ...rest];
    const at = words.findIndex((word, index) => /^-[mc]$|^[^-]/.test(word) && !/^-[WX]$/.test(words[index - 1] ?? ""));
    const isModule = words[at] === "-m";
    const path = isModule ? this.#moduleFile(words[at + 1] ?? "") : this.#scriptFile(words[at] ?? "");
    if (isModule && words[at + 1] === "coverage") return this.launchedBy(words.slice(at + 1));
    return path === undefined ? undefined : this.commandOfModule(path, words.slice(at + (isModule ? 2 : 1)));
  }

  /** The name of the command that a production module defines, when it is run with these arguments. */
  commandOfModule(path: string, words: readonly string[]): readonly string[] {
    const { paths } = this.program;
    const [top = ""] = dottedName(path, paths.baseOf(path)).split(".");
    const near = this.#scripts().filter((script) => script.path && isWithin(script.path, folderOf(path)));
    const script =
      near.find((other) => other.path === path) ??
      near.find(({ name }) => name.replaceAll("-", "_") === top) ??
      near[0];
    return this.#name(script?.name ?? top, words);
  }

  /** Whether a declared script starts at this function. */
  isMain({ module, node }: ModuleNode): boolean {
    return this.#scripts().some(({ path, target }) => path === module.path && target === nameOfDefinition(node));
  }

  #name(binary: string, words: readonly string[]): string[] {
    const candidates = words.filter((word) => WORD.test(word) && this.#isSubcommand(word));
    const followsOption = (word: string) => /^-[^=]*$/.test(words[words.indexOf(word) - 1] ?? "");
    const subcommand = candidates.find((word) => !followsOption(word)) ?? candidates[0];
    if (subcommand === undefined) return [binary];
    const binaries = unique(this.#scripts().map(({ path, target }) => `${path}:${target}`));
    return binaries.length > 1 ? [binary, subcommand] : [subcommand];
  }

  /** A subcommand is named in the code that reads the command line: as a string, a function or a file. */
  readonly #isSubcommand = memoize((word: string): boolean => {
    const name = word.replace(/[-_]/g, "[-_]");
    const [anywhere, exactly] = [new RegExp(name), new RegExp(`^${name}$`)];
    const asFunction = new RegExp(`^(\\w+_)?${name}(_\\w*)?$`);
    return this.#commandLineCandidates().some(({ path, text }) => {
      const module = anywhere.test(path) || anywhere.test(text) ? this.program.module(path) : undefined;
      if (!module || !(this.#isScriptFile(path) || readsCommandLine(module))) return false;
      const { root } = module.source;
      return (
        exactly.test(nameOf(stemOf(path))) ||
        hasString(root, exactly) ||
        descendants(root, "function_definition").some((node) => asFunction.test(nameOfDefinition(node)))
      );
    });
  });

  /** The production files that might read the command line. The text search only avoids parsing the others. */
  readonly #commandLineCandidates = lazy(() => {
    const { files } = this.program;
    return files.paths
      .flatMap((path) => (files.isTestSide(path) ? [] : { path, text: textAt(files.tree, path) }))
      .filter(({ path, text }) => this.#isScriptFile(path) || COMMAND_LINE_NAME.test(`${path} ${text}`));
  });

  #isScriptFile(path: string): boolean {
    return this.#scripts().some((script) => script.path === path);
  }

  #script(word: string): Script | undefined {
    return this.#scripts().find(({ name }) => name === nameOf(word).replace(/\.exe$/, ""));
  }

  #moduleFile(module: string): string | undefined {
    const { paths, files } = this.program;
    if (!/^\w[\w.]*$/.test(module)) return undefined;
    const path = paths.find({ level: 0, module }, join(files.settings.root, "_.py"))?.path;
    if (path === undefined || files.isTestSide(path)) return undefined;
    return path.endsWith(".py") ? path : join(path, "__main__.py");
  }

  /** The runnable production file that a command-line argument points to. */
  #scriptFile(word: string): string | undefined {
    const { files } = this.program;
    if (!word.endsWith(".py")) return undefined;
    const isRunnable = (path: string) =>
      nameOf(stemOf(path)) === "__main__" || hasString(this.program.module(path)?.source.root, /^__main__$/);
    return files.paths.find((path) => `/${word}`.endsWith(`/${path}`) && !files.isTestSide(path) && isRunnable(path));
  }

  readonly #scripts = lazy((): Script[] => {
    const { tree, settings } = this.program.files;
    const at = (name: string) => join(settings.root, name);
    const tables = [
      ["project", "scripts"],
      ["project", "gui-scripts"],
      ["tool", "poetry", "scripts"],
      ["tool", "flit", "scripts"],
    ].flatMap((keys) => Object.entries(tableIn(tree, at("pyproject.toml"), ...keys) ?? {}));
    const { console_scripts, gui_scripts } = tableIn(tree, at("setup.cfg"), "options.entry_points") ?? {};
    const lines = [
      ...tables.map(([name, value]) => `${name} = ${recordOf(value).reference ?? recordOf(value).callable ?? value}`),
      ...`${console_scripts}\n${gui_scripts}`.split("\n"),
      ...this.#linesInSetupScript(at("setup.py")),
    ];
    return lines.flatMap((line) => {
      const [, name, module = "", target = ""] = DECLARATION.exec(line) ?? [];
      return name ? { name, path: this.#moduleFile(module), target } : [];
    });
  });

  /** In `setup.py`, entry-point groups are the keys of a dictionary, or the sections of one long string. */
  #linesInSetupScript(path: string): string[] {
    const root = this.program.module(path)?.source.root;
    let group = "";
    return (root ? descendants(root, "string") : []).flatMap((node) =>
      (stringValue(node) ?? "").split(/\n|\\n/).filter((line) => {
        if (/^\s*\[?[\w.]+\]?\s*$/.test(line)) group = line;
        return /(console|gui)_scripts/.test(group);
      }),
    );
  }
}

/** Whether its path, an import or an attribute has a name such as `argparse` or `argv`. Variables do not count. */
const readsCommandLine = memoize(
  ({ path, source }: Module) =>
    COMMAND_LINE_NAME.test(path) ||
    descendants(source.root, "identifier").some(
      (node) => COMMAND_LINE_NAME.test(node.text) && (!node.scope || source.importAt.has(node)),
    ),
  new WeakMap(),
);

function hasString(root: Node | undefined, pattern: RegExp): boolean {
  return !!root && descendants(root, "string").some((node) => pattern.test(stringValue(node) ?? ""));
}
