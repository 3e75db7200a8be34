import { append, unique } from "../collections.js";
import type { Objection } from "../model/language.js";
import type { TestRunner } from "../model/runner.js";
import { contains } from "../tree/edits.js";
import { ancestors, folderOf, join, nameOf } from "../tree/paths.js";
import { lineFinder } from "../tree/text.js";
import type { Blob, Tree } from "../tree/tree.js";
import { isEditableReferenceFile } from "./editable-files.js";
import { isHistory, isTestCodeOrData, type Mention, mentionsIn } from "./mentions.js";
import type { AppliedPlan, Relocation } from "./moves.js";
import { filesAt, isChanged, isRemoved, isUnder, objectionFor, type Route } from "./moves.js";
import { pathPattern } from "./patterns.js";
import { memoizePerFile, memoizePerFileAndRunners, type TextFile, textFileOf } from "./reference-format.js";
import { isScript } from "./scripts/scripts.js";
import { readSettings, syntaxOf } from "./settings/references.js";

/** A mention in a file that we do not edit. What it names must stay where it is. */
interface FixedMention extends Mention {
  readonly file: TextFile;
}

/** Objects to moving a test or folder that is named in a workflow, a script or production code. */
export function verifyFixedMentions(plan: AppliedPlan): Objection[] {
  const { tree, moves, runners } = plan;
  if (moves.moved.length === 0) return [];
  const mentions = fixedMentionsIn(tree, runners);
  const mentionsNamed = (key: string) => mentions.get(key)?.filter((mention) => isStillIn(mention, plan)) ?? [];

  const files = moves.moved.flatMap((route) => {
    const { path, aliases } = route.from;
    const keys = new Set([stemOf(nameOf(path)), ...aliases]);
    return [...keys]
      .flatMap(mentionsNamed)
      .flatMap((mention) => objection(mention, path, brokenRelocations(mention, route, tree)));
  });

  const left = unique(moves.moved.flatMap(({ from }) => ancestors(from.path)));
  const folders = left
    .filter((folder) => isRemoved(folder, plan))
    .flatMap((folder) => {
      const named = mentionsNamed(nameOf(folder)).filter(
        (mention) => mention.name.includes("/") && refersTo(mention, folder, tree),
      );
      return named.flatMap((mention) => objection(mention, folder, moves.from(folder)));
    });
  return [...files, ...folders, ...mentionsNamed(GLOBS).flatMap((mention) => emptiedGlob(mention, plan))];
}

/** False for a mention in test code that was moved or rewritten. The language checks that code. */
function isStillIn({ file, start, end }: FixedMention, { moves, result }: AppliedPlan): boolean {
  const blob = result.get(file.path);
  if (!blob || moves.from(file.path).length > 0) return false;
  const now = textFileOf(file.path, blob);
  return now === file || now.text.includes(file.text.slice(start, end));
}

/** If a glob matches nothing, the shell passes it on unchanged, and the command fails. */
function emptiedGlob(mention: FixedMention, { tree, moves, result }: AppliedPlan): Objection[] {
  const glob = /^[\w./*-]+/.exec(mention.file.text.slice(mention.start))?.[0] ?? "";
  if (!glob.includes("/")) return [];
  return unique([folderOf(mention.file.path), ""]).flatMap((base) => {
    const { anchor, matches } = pathPattern(glob, base);
    const leaving = moves.from(anchor).filter(({ from, to }) => matches(from.path) && !matches(to.path));
    if (leaving.length === 0 || moves.into(anchor).some(({ to }) => matches(to.path))) return [];
    if (filesAt(tree, anchor).some((path) => result.has(path) && matches(path))) return [];
    return objection(mention, glob, leaving);
  });
}

/** The relocations on this route that would make the mention point at nothing. */
function brokenRelocations(mention: FixedMention, { from, to, relocations }: Route, tree: Tree): readonly Relocation[] {
  const within = (inner: string) => {
    const id = `${from.path}::${inner}`;
    return relocations.filter((one) => isUnder(one.from.id, id) && !isUnder(one.to.id, id));
  };
  // The name of a support file, such as `conftest.py`, is ambiguous without its folder.
  const isAmbiguous = from.id === undefined && !mention.name.includes("/");
  if (!isAmbiguous && refersTo({ ...mention, name: stemOf(mention.name) }, stemOf(from.path), tree)) {
    if (mention.inner) return within(mention.inner);
    return from.path === to.path ? [] : relocations;
  }
  const position = from.aliases.findIndex((alias) => alias.includes(".") && `${mention.name}.`.startsWith(`${alias}.`));
  const alias = from.aliases[position];
  if (alias === undefined) return [];
  if (alias !== to.aliases[position]) return relocations.filter(isChanged);
  return within(mention.name.slice(alias.length + 1).replaceAll(".", "::"));
}

/**
 * A command may run in any folder, and a container may mount the project anywhere. So unless the name is a valid
 * path from the file that contains it, it is enough that the name and the path have the same ending.
 */
function refersTo({ name, file }: FixedMention, path: string, tree: Tree): boolean {
  const own = join(folderOf(file.path), `./${name}`);
  if (own === path) return true;
  if (name.includes("/") && filesAt(tree, own).length > 0 && !file.path.startsWith(".")) return false;
  const tail = name.replace(/^(\.*\/)+/, "");
  if (`/${path}`.endsWith(`/${tail}`)) return true;
  const isElsewhere = name.startsWith("//") || filesAt(tree, tail).length > 0;
  return path.includes("/") && tail.endsWith(`/${path}`) && !isElsewhere;
}

const lineIn = memoizePerFile(({ text }) => lineFinder(text));

function objection(mention: FixedMention, path: string, moved: readonly (Route | Relocation)[]): Objection[] {
  if (moved.length === 0) return [];
  const reason =
    `\`${mention.file.path}\` names \`${mention.inner ? `${path}::${mention.inner}` : path}\` on line ${lineIn(mention.file)(mention.start)}, ` +
    "and is not edited automatically. Take the name out, or make the move by hand and change that line with it.";
  return [objectionFor(moved, reason)];
}

/** An import may leave out the extension, or write `.js` for `.ts`. */
function stemOf(path: string): string {
  return path.replace(/\.[cm]?[jt]sx?$/, "");
}

const GLOBS = "*";

/** Indexes each mention by its last path segment, and a dotted name also by its parent modules. */
const fixedMentionsIn = memoizePerFileAndRunners((tree: Tree, runners) => {
  const index = new Map<string, FixedMention[]>();
  for (const [path, blob] of tree) {
    if (!canPin(path, blob, runners)) continue;
    for (const mention of pinsOf(textFileOf(path, blob), runners)) {
      if (mention.file.text[mention.end] === "*" && isScript(path, blob)) append(index, GLOBS, mention);
      const name = stemOf(nameOf(mention.name));
      append(index, name, mention);
      if (name !== mention.name) continue;
      for (const { index: dot } of name.matchAll(/(?<=\..*)\./g)) append(index, name.slice(0, dot), mention);
    }
  }
  return index;
});

const MAX_SIZE = 1 << 20;
const READABLE =
  /\.(py|[cm]?[jt]sx?|rb|go|rs|nix|bazel|bzl|cmake|build|gradle|groovy|ya?ml|toml|jsonc?|cfg|ini|txt|lst|baseline)$|(^|\/)BUILD$/;
const COMPILER_SETTINGS = /(^|\/)[jt]sconfig\b.*\.json$/;
const IGNORED =
  /\.(egg|dist)-info\/|(^|\/)(\.vscode|\.idea|node_modules|ISSUE_TEMPLATE)\/|[-.]lock\.\w+$|\.min\.js$|(^|\/)\.?fix-tests\b[^/]*$/;

function canPin(path: string, blob: Blob, runners: readonly TestRunner[]): boolean {
  if (blob.size > MAX_SIZE || IGNORED.test(path)) return false;
  if (blob.mode === "symlink" || isScript(path, blob) || syntaxOf(path) !== undefined) return true;
  if (!READABLE.test(path) || isTestCodeOrData(path) || isEditableReferenceFile(path, runners)) return false;
  // The languages check these settings.
  if (COMPILER_SETTINGS.test(path) || runners.some(({ settingsFiles }) => settingsFiles.test(path))) return false;
  return !(/\.(txt|ya?ml|json)$/.test(path) && isHistory(path));
}

const pinsOf = memoizePerFileAndRunners((file: TextFile, runners): FixedMention[] => {
  const { path, text } = file;
  let mentions = mentionsIn(file).filter((mention) => !isInComment(text, mention));
  if (mentions.length > 0 && syntaxOf(path) !== undefined) {
    const { fixed } = readSettings(file, runners);
    mentions = mentions.filter((mention) => fixed.some((span) => contains(span, mention)));
  }
  const sections = runners.flatMap((runner) => runner.settingsSectionIn?.(path, text) ?? []);
  return mentions
    .filter((mention) => !sections.some((section) => contains(section, mention)))
    .map((mention) => ({ ...mention, file }));
});

/** An outdated comment breaks nothing. */
function isInComment(text: string, mention: Mention): boolean {
  const recent = text.slice(Math.max(mention.start - 500, 0), mention.start);
  const lead = recent.slice(recent.lastIndexOf("\n") + 1);
  return /^\s*(\/\*|\* )/.test(lead) || /(^|\s)(#|\/\/)(?!!)/.test(lead.replace(/"[^"]*("|$)|'[^']*('|$)/g, ""));
}
