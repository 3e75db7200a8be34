import { append, memoize, unique } from "../collections.js";
import type { Objection } from "../model/language.js";
import { contains } from "../tree/edits.js";
import { folderOf, join, nameOf } from "../tree/paths.js";
import { lineFinder } from "../tree/text.js";
import type { Blob, Tree } from "../tree/tree.js";
import { isHistory, isTestSide, type Mention, mentionsIn } from "./mentions.js";
import { filesAt, isChanged, isUnder, objectTo, placesOf, type Route } from "./moves.js";
import { pathPattern } from "./patterns.js";
import type { Relocation } from "./relocation.js";
import { isScript } from "./scripts/scripts.js";
import { readSettings, syntaxOf } from "./settings/references.js";
import { cached, type Plan, type Source, sourceOf } from "./sidecar.js";
import { isSidecar } from "./sidecars.js";

/** A mention that no edit may follow, so that what it names has to stay. */
interface Pin extends Mention {
  readonly file: Source;
}

/** Objects to moving what a workflow, a script or production code names. */
export function verifyPins(after: Tree, plan: Plan): Objection[] {
  const { tree, moves } = plan;
  if (moves.moved.length === 0) return [];
  const pins = pinsIn(tree);
  const outside = (key: string) => pins.get(key)?.filter((pin) => isLeftIn(after, pin, plan)) ?? [];

  const files = moves.moved.flatMap((route) => {
    const { path, aliases } = route.from;
    const keys = new Set([stemOf(nameOf(path)), ...aliases]);
    return [...keys].flatMap(outside).flatMap((pin) => objection(pin, path, broken(pin, route, tree)));
  });

  const vacated = new Set(moves.moved.flatMap(({ from }) => placesOf(folderOf(from.path))).filter(moves.vacates));
  const folders = [...vacated].flatMap((folder) => {
    if (filesAt(tree, folder).some((path) => after.has(path))) return [];
    const named = outside(nameOf(folder)).filter((pin) => pin.name.includes("/") && names(pin, folder, tree));
    return named.flatMap((pin) =>
      objection(
        pin,
        folder,
        moves.from(folder).flatMap((route) => route.relocations),
      ),
    );
  });
  return [...files, ...folders, ...outside(GLOBS).flatMap((pin) => emptiedGlob(pin, after, plan))];
}

/** Code on the tests' side is rewritten and proved by its language, whatever the tests' root is called. */
function isLeftIn(after: Tree, { file, start, end }: Pin, { moves }: Plan): boolean {
  const blob = after.get(file.path);
  if (!blob || moves.from(file.path).length > 0) return false;
  const now = sourceOf(file.path, blob);
  return now === file || now.text.includes(file.text.slice(start, end));
}

/** A shell passes on a glob that matches nothing as it is, and the command then fails on it. */
function emptiedGlob(pin: Pin, after: Tree, { tree, moves }: Plan): Objection[] {
  const glob = /^[\w./*-]+/.exec(pin.file.text.slice(pin.start))?.[0] ?? "";
  if (!glob.includes("/")) return [];
  return unique([folderOf(pin.file.path), ""]).flatMap((base) => {
    const { anchor, matches } = pathPattern(glob, base);
    const leaving = moves.from(anchor).filter(({ from, to }) => matches(from.path) && !matches(to.path));
    if (leaving.length === 0 || moves.into(anchor).some(({ to }) => matches(to.path))) return [];
    if (filesAt(tree, anchor).some((path) => after.has(path) && matches(path))) return [];
    return objection(
      pin,
      glob,
      leaving.flatMap((route) => route.relocations),
    );
  });
}

/** The relocations on this route after which the pin would miss what it names. */
function broken(pin: Pin, { from, to, relocations }: Route, tree: Tree): readonly Relocation[] {
  const within = (inner: string) => {
    const id = `${from.path}::${inner}`;
    return relocations.filter((one) => isUnder(one.from.id, id) && !isUnder(one.to.id, id));
  };
  // Files that are carried along have names, such as `conftest.py`, that say nothing without their folder.
  const isVague = from.id === undefined && !pin.name.includes("/");
  if (!isVague && names({ ...pin, name: stemOf(pin.name) }, stemOf(from.path), tree)) {
    if (pin.inner) return within(pin.inner);
    return from.path === to.path ? [] : relocations;
  }
  const position = from.aliases.findIndex((alias) => alias.includes(".") && `${pin.name}.`.startsWith(`${alias}.`));
  const alias = from.aliases[position];
  if (alias === undefined) return [];
  if (alias !== to.aliases[position]) return relocations.filter(isChanged);
  return within(pin.name.slice(alias.length + 1).replaceAll(".", "::"));
}

/**
 * A command may run in any folder, and a container may mount the project anywhere. So unless the name leads somewhere
 * from the package in which it is written, it is enough that the name and the path end alike.
 */
function names({ name, file }: Pin, path: string, tree: Tree): boolean {
  const own = join(folderOf(file.path), `./${name}`);
  if (own === path) return true;
  if (name.includes("/") && filesAt(tree, own).length > 0 && !file.path.startsWith(".")) return false;
  const tail = name.replace(/^(\.*\/)+/, "");
  if (`/${path}`.endsWith(`/${tail}`)) return true;
  const isElsewhere = name.startsWith("//") || filesAt(tree, tail).length > 0;
  return path.includes("/") && tail.endsWith(`/${path}`) && !isElsewhere;
}

const lineIn = cached(({ text }) => lineFinder(text));

function objection(pin: Pin, path: string, relocations: readonly Relocation[]): Objection[] {
  if (relocations.length === 0) return [];
  const reason =
    `\`${pin.file.path}\` names \`${pin.inner ? `${path}::${pin.inner}` : path}\` on line ${lineIn(pin.file)(pin.start)}, ` +
    "and is not edited automatically. Take the name out, or make the move by hand and change that line with it.";
  return [objectTo(relocations, reason)];
}

/** An import may leave out the extension, or write `.js` for `.ts`. */
function stemOf(path: string): string {
  return path.replace(/\.[cm]?[jt]sx?$/, "");
}

const GLOBS = "*";

/** Pins under each name that they may stand for: their last segment, and the modules that a dotted name is in. */
const pinsIn = memoize((tree: Tree) => {
  const index = new Map<string, Pin[]>();
  for (const [path, blob] of tree) {
    for (const pin of canPin(path, blob) ? pinsOf(sourceOf(path, blob)) : []) {
      if (pin.file.text[pin.end] === "*" && isScript(path, blob)) append(index, GLOBS, pin);
      const name = stemOf(nameOf(pin.name));
      append(index, name, pin);
      if (name !== pin.name) continue;
      for (const { index: dot } of name.matchAll(/(?<=\..*)\./g)) append(index, name.slice(0, dot), pin);
    }
  }
  return index;
}, new WeakMap());

const MAX_SIZE = 1 << 20;
const READABLE =
  /\.(py|[cm]?[jt]sx?|rb|go|rs|nix|bazel|bzl|cmake|build|gradle|groovy|ya?ml|toml|jsonc?|cfg|ini|txt|lst|baseline)$|(^|\/)BUILD$/;
const RUNNER_SETTINGS =
  /(^|\/)(\.?pytest\.(ini|toml)|(vite|vitest|jest)\b.*\.(config|workspace|projects)\b.*|[jt]sconfig\b.*\.json)$/;
const INERT =
  /\.(egg|dist)-info\/|(^|\/)(\.vscode|\.idea|node_modules|ISSUE_TEMPLATE)\/|[-.]lock\.\w+$|\.min\.js$|(^|\/)\.?fix-tests\b[^/]*$/;

function canPin(path: string, blob: Blob): boolean {
  if (blob.size > MAX_SIZE || INERT.test(path)) return false;
  if (blob.mode === "symlink" || isScript(path, blob) || syntaxOf(path) !== undefined) return true;
  if (!READABLE.test(path) || RUNNER_SETTINGS.test(path) || isTestSide(path) || isSidecar(path)) return false;
  return !(/\.(txt|ya?ml|json)$/.test(path) && isHistory(path));
}

const pinsOf = cached((file): Pin[] => {
  const { path, text } = file;
  let mentions = mentionsIn(file).filter((mention) => !isInComment(text, mention));
  if (mentions.length > 0 && syntaxOf(path) !== undefined) {
    const { fixed } = readSettings(file);
    mentions = mentions.filter((mention) => fixed.some((span) => contains(span, mention)));
  }
  const jest = nameOf(path) === "package.json" ? /^([ \t]+)"jest":\s*\{$[\s\S]*?^\1\}/m.exec(text) : null;
  return mentions
    .filter(({ start }) => !jest || start < jest.index || start > jest.index + jest[0].length)
    .map((mention) => ({ ...mention, file }));
});

/** A comment that goes out of date breaks nothing. */
function isInComment(text: string, mention: Mention): boolean {
  const lead =
    text
      .slice(Math.max(mention.start - 500, 0), mention.start)
      .split("\n")
      .at(-1) ?? "";
  return /^\s*(\/\*|\* )/.test(lead) || /(^|\s)(#|\/\/)(?!!)/.test(lead.replace(/"[^"]*("|$)|'[^']*('|$)/g, ""));
}
