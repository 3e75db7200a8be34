import { memoize } from "../../collections.js";
import { ancestors, isWithin, join, nameOf, relative } from "../../tree/paths.js";
import type { Tree } from "../../tree/tree.js";
import { filesAt, isUnder, placesOf } from "../moves.js";
import { attempt } from "../parsers.js";
import { type GlobStyle, pathPattern } from "../patterns.js";
import type { Address } from "../relocation.js";
import { type Invocation, locate } from "./invocations.js";
import { matchesKeywords } from "./keywords.js";
import { UNKNOWN } from "./shell.js";

/** An argument that picks tests. */
export interface Selector {
  readonly text: string;
  /** It can tell the tests of one file apart. */
  readonly byTest?: boolean;
  picks(test: Address, tree: Tree): boolean;
}

/** What one start of a runner selects, of the tests that its settings let it collect. */
export interface Run {
  readonly invocation: Invocation;
  readonly folder: string;
  /** With none, it runs all that is in its folder. */
  readonly includes: readonly Selector[];
  readonly excludes: readonly Selector[];
  /** Options that select by what a move leaves alone, such as marks. Only a run with the same can stand in for it. */
  readonly filter: string;
}

const TAKES_VALUE =
  /^(-[kmcnoprtW]|--(ignore|ignore-glob|deselect|rootdir|confcutdir|basetemp|cov|cov-config|cov-report|junit-?xml|html|tb|dist|durations|maxfail|timeout|splits|group|reruns|color|ds|config|root|rootDir|dir|exclude|project|selectProjects|reporters?|environment|env|shard|pool|mode|outputFile|maxWorkers|coverageDirectory|testNamePattern|testPathPatterns?|testPathIgnorePatterns|testMatch|testRegex|roots|start-directory|pattern|top-level-directory))$/;
const RUNS_NOTHING = /^(--version|--help|-h|--co|--collect-only|--fixtures|--listTests|--clearCache|bench|list|init)$/;

interface Arguments {
  readonly positional: readonly string[];
  values(option: RegExp): string[];
}

function parse({ runner, words }: Invocation): Arguments {
  const positional: string[] = [];
  const options: [string, string][] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? "";
    const [, option, attached] = /^(--[\w.-]+|-\w)=?(.+)?$/.exec(word) ?? [];
    const next = words[at + 1];
    if (option === undefined) {
      // This option of Jest's takes all the words that follow it.
      const last = options.at(-1)?.[0];
      if (last === "--testPathIgnorePatterns") options.push([last, word]);
      else positional.push(word);
    } else if (attached !== undefined || next === undefined || next.startsWith("-"))
      options.push([option, attached ?? ""]);
    else if (
      TAKES_VALUE.test(option) ||
      (runner === "unittest" && option === "-s") ||
      /^(\d+|true|false)$/.test(next)
    ) {
      options.push([option, words[++at] ?? ""]);
    } else options.push([option, ""]);
  }
  return {
    positional: positional.filter((word) => /[^\s\uFFFD-]/.test(word)),
    values: (option) => options.filter(([name, value]) => option.test(name) && value !== "").map(([, value]) => value),
  };
}

export function runOf(invocation: Invocation, tree: Tree): Run | undefined {
  if (invocation.words.some((word) => RUNS_NOTHING.test(word))) return undefined;
  const read = { pytest: pytestRun, unittest: unittestRun, vitest: vitestRun, jest: jestRun }[invocation.runner];
  return { invocation, ...read(parse(invocation), invocation, tree) };
}

type Selection = Omit<Run, "invocation">;

function pytestRun({ positional, values }: Arguments, invocation: Invocation, tree: Tree): Selection {
  const select = (word: string, style?: GlobStyle) => pathSelector(word, invocation, tree, style);
  // A word that is no path is the value of some plugin's option.
  const paths = positional.filter((word) => /[/\\*]|::/.test(word) || place(word, invocation, tree) !== undefined);
  const keywords = values(/^-k$/).map(
    (expression): Selector => ({
      text: `-k ${expression}`,
      byTest: true,
      picks: ({ id = "" }) => !matchesKeywords(expression, id.slice(invocation.folder.length)),
    }),
  );
  return {
    folder: paths.length > 0 ? "" : invocation.folder,
    includes: paths.map((word) => select(word)),
    excludes: [
      ...values(/^--(ignore|deselect)$/).map((word) => select(word)),
      ...values(/^--ignore-glob$/).map((word) => select(word, { crosses: true })),
      ...keywords,
    ],
    filter: values(/^-m$/).join(" "),
  };
}

function unittestRun({ positional, values }: Arguments, invocation: Invocation, tree: Tree): Selection {
  const { folder } = invocation;
  const [command = "discover", ...rest] = positional;
  if (command !== "discover") {
    return {
      folder: "",
      includes: positional.map((word) => pathSelector(word, invocation, tree)),
      excludes: [],
      filter: "",
    };
  }
  const [written = rest[0] ?? "."] = values(/^(-s|--start-directory)$/);
  const [glob = rest[1] ?? "test*.py"] = values(/^(-p|--pattern)$/);
  const start = place(written, invocation, tree) ?? folder;
  const names = pathPattern(glob, "");
  // Discovery enters only folders that are packages.
  const picks = ({ path }: Address, files: Tree) =>
    names.matches(nameOf(path)) &&
    ancestors(path).every((above) => isWithin(start, above) || files.has(join(above, "__init__.py")));
  return { folder: start, includes: [{ text: `discover ${written}`, picks }], excludes: [], filter: "" };
}

function vitestRun({ positional, values }: Arguments, invocation: Invocation, tree: Tree): Selection {
  const root = join(invocation.folder, ...values(/^(-r|--root)$/));
  const folder = join(root, ...values(/^--dir$/));
  const filters = positional.filter((word, index) => index > 0 || !/^(run|watch|dev|related)$/.test(word));
  const containing = (word: string): Selector => {
    const part = word.replace(/^\.\/|:\d+$/g, "").toLowerCase();
    return { text: word, picks: ({ path }) => relative(root, path).toLowerCase().includes(part) };
  };
  return {
    folder,
    includes: filters.map((word) => (/[*\uFFFD]/.test(word) ? pathSelector(word, invocation, tree) : containing(word))),
    excludes: values(/^--exclude$/).map((glob) => pathSelector(glob, { ...invocation, folder }, tree)),
    filter: values(/^(-[ct]|--(config|project|testNamePattern))$/).join(" "),
  };
}

function jestRun({ positional, values }: Arguments, invocation: Invocation, tree: Tree): Selection {
  const folder = join(invocation.folder, ...values(/^--(rootDir|roots)$/).slice(0, 1));
  const matching = (word: string): Selector => {
    const source = word.replace(/^(\.|<rootDir>)\//, "/");
    const expression = /\/\*|\uFFFD/.test(word) ? undefined : attempt(() => new RegExp(source, "i"));
    if (!expression) return pathSelector(word.replace("<rootDir>/", ""), invocation, tree);
    return { text: word, picks: ({ path }) => expression.test(`/${path}`) || expression.test(relative(folder, path)) };
  };
  return {
    folder,
    includes: [...positional, ...values(/^--(testPathPatterns?|testRegex|testMatch)$/)].map(matching),
    excludes: values(/^--testPathIgnorePatterns$/).map(matching),
    filter: values(/^(-[ct]|--(config|selectProjects|testNamePattern))$/).join(" "),
  };
}

/** The file or folder that a word names, as a path or as a dotted module. */
function place(word: string, { folder, path }: Invocation, tree: Tree): string | undefined {
  const asModule = /^\w+(\.\w+)*$/.test(word) ? word.replaceAll(".", "/") : undefined;
  const spellings = asModule === undefined ? [word] : [word, asModule, `${asModule}.py`, `src/${asModule}`];
  return spellings.map((spelling) => locate(spelling, folder, path, tree)).find((found) => found !== undefined);
}

function pathSelector(text: string, invocation: Invocation, tree: Tree, style: GlobStyle = {}): Selector {
  const [written = "", ...inner] = text
    .replace(/(::.*?)\[.*/, "$1")
    .replace(/\\(?=\w)/g, "/")
    .split("::");
  const [, head = "", glob = ""] =
    /^(.*?)((?:(?<=^|\/)(?!\uFFFD\/)[^/]*[*?[{\uFFFD]|(?<=\/)\uFFFD).*)?$/.exec(written) ?? [];
  const anchor = place(head || ".", invocation, tree) ?? join(invocation.folder, head.replace(/^\uFFFD?\//, ""));
  if (inner.length > 0) return { text, byTest: true, picks: ({ id }) => isUnder(id, [anchor, ...inner].join("::")) };
  if (glob === "") return { text, picks: ({ path }) => isWithin(path, anchor) };
  const { matches } = pathPattern(glob.replaceAll(UNKNOWN, "*"), anchor, style);
  if (!glob.includes(UNKNOWN)) return { text, picks: ({ path }) => matches(path) };
  // An unknown variable can only be trusted to name what is there already.
  const depth = memoize((path: string) => placesOf(path).findLast(matches));
  return {
    text: text.replaceAll(UNKNOWN, "…"),
    picks: ({ path }) => matches(path) && filesAt(tree, depth(path) ?? path).length > 0,
  };
}
