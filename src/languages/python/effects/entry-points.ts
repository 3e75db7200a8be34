import { lazy, memoize, unique } from "../../../engine/collections.js";
import { folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import { asTable, tableIn } from "../discovery/documents.js";
import { dottedName, stemOf } from "../resolve/import-paths.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { nameOfDefinition } from "../syntax/definitions.js";
import { stringValue } from "../syntax/expressions.js";
import { descendants } from "../syntax/node.js";

/** A command that the project installs. */
interface Script {
  readonly name: string;
  /** The file of its function, and the function's name. */
  readonly path: string | undefined;
  readonly target: string;
}

const DECLARATION = /^\s*([\w.-]+)\s*=\s*([\w.]+):([\w.]+)/;
const PYTHON = /^(python|pypy)[\d.]*$/;
/** Words that come before the command proper: `uv run`, `env A=1`, `coverage run`. */
const PREFIX = /^(uv|uvx|poetry|pipx|pdm|hatch|pipenv|coverage|run|env|sudo|exec|\w+=.*)$/;
const WORD = /^[a-z][a-z\d]*([-_][a-z\d]+)*$/;

/** The ways in which a user starts the project. A command's name is `[subcommand]` or `[binary, subcommand]`. */
export class EntryPoints {
  readonly #program: Program;

  constructor(program: Program) {
    this.#program = program;
  }

  /** The name for a command line, if it starts the project. */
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
    return path === undefined ? undefined : this.definedIn(path, words.slice(at + (isModule ? 2 : 1)));
  }

  /** The name for a run of the command that a production module defines. */
  definedIn(path: string, words: readonly string[]): readonly string[] {
    const { paths } = this.#program;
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

  /** An argument such as a user's name is no subcommand: those are spelled out in the code that reads the command line. */
  readonly #isSubcommand = memoize((word: string): boolean => {
    const name = word.replace(/[-_]/g, "[-_]");
    const mention = new RegExp(`["']${name}["']|def (\\w+_)?${name}(_\\w*)?\\(|/${name}\\.py\\n`);
    return this.#commandLineCode().some((text) => mention.test(text));
  });

  readonly #commandLineCode = lazy(() => {
    const { files } = this.#program;
    const isEntry = (path: string) => this.#scripts().some((script) => script.path === path);
    return files.paths.flatMap((path) => {
      const blob = files.isTestSide(path) ? undefined : files.tree.get(path);
      const text = blob ? `${path}\n${readText(blob).text}` : "";
      return isEntry(path) || /\b(argv|argparse|click|typer|docopt|fire|cleo|cyclopts|add_parser|commands)\b/.test(text)
        ? text
        : [];
    });
  });

  #script(word: string): Script | undefined {
    return this.#scripts().find(({ name }) => name === nameOf(word).replace(/\.exe$/, ""));
  }

  #moduleFile(module: string): string | undefined {
    const { paths, files } = this.#program;
    const path = /^\w[\w.]*$/.test(module)
      ? paths.find({ level: 0, module }, join(files.settings.root, "_.py"))?.path
      : undefined;
    return path === undefined || files.isTestSide(path)
      ? undefined
      : path.endsWith(".py")
        ? path
        : join(path, "__main__.py");
  }

  /** The production file that a path ends in. */
  #scriptFile(word: string): string | undefined {
    const { files } = this.#program;
    if (!word.endsWith(".py")) return undefined;
    const isRunnable = (path: string) =>
      nameOf(stemOf(path)) === "__main__" || this.#program.module(path)?.source.text.includes("__main__");
    return files.paths.find((path) => `/${word}`.endsWith(`/${path}`) && !files.isTestSide(path) && isRunnable(path));
  }

  readonly #scripts = lazy((): Script[] => {
    const { tree, settings } = this.#program.files;
    const at = (name: string) => join(settings.root, name);
    const tables = [
      ["project", "scripts"],
      ["project", "gui-scripts"],
      ["tool", "poetry", "scripts"],
      ["tool", "flit", "scripts"],
    ].flatMap((keys) => Object.entries(tableIn(tree, at("pyproject.toml"), ...keys) ?? {}));
    const { console_scripts, gui_scripts } = tableIn(tree, at("setup.cfg"), "options.entry_points") ?? {};
    const lines = [
      ...tables.map(([name, value]) => `${name} = ${asTable(value)?.reference ?? asTable(value)?.callable ?? value}`),
      ...`${console_scripts}\n${gui_scripts}`.split("\n"),
      ...this.#linesInSetupScript(at("setup.py")),
    ];
    return lines.flatMap((line) => {
      const [, name, module = "", target = ""] = DECLARATION.exec(line) ?? [];
      return name ? { name, path: this.#moduleFile(module), target } : [];
    });
  });

  /** The groups of entry points are the keys of a dictionary, or the sections of one long string. */
  #linesInSetupScript(path: string): string[] {
    const root = this.#program.module(path)?.source.root;
    let group = "";
    return (root ? descendants(root, "string") : []).flatMap((node) =>
      (stringValue(node) ?? "").split(/\n|\\n/).filter((line) => {
        if (/^\s*\[?[\w.]+\]?\s*$/.test(line)) group = line;
        return /(console|gui)_scripts/.test(group);
      }),
    );
  }
}
