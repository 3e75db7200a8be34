import { groupBy, memoize } from "../../collections.js";
import type { Objection } from "../../model/language.js";
import { toml, tryParse, yaml } from "../../parsers.js";
import { splice } from "../../tree/edits.js";
import type { Address, AppliedPlan, MovePlan } from "../moves.js";
import { causesOf, isRemoved, modulesOf, objectionFor, pathAndAncestors, type Route } from "../moves.js";
import {
  deleteLines,
  lineAround,
  memoizePerFileAndRunners,
  type ReferenceFormat,
  type TextFile,
} from "../reference-format.js";
import { readSettings, type SettingReference, syntaxOf } from "./references.js";

/** Settings of linters, formatters, type checkers, coverage and packaging. A moved file keeps its settings. */
export const settings: ReferenceFormat = {
  handles: (path) => syntaxOf(path) !== undefined,

  update(file, plan) {
    const { references } = readSettings(file, plan.runners);
    const written = new Set(references.map((reference) => identity(reference, reference.text)));
    const revisions = references.flatMap((reference) => {
      const leaving = leavingRoutes(reference, plan);
      if (leaving.length === 0) return [];
      const lost = leaving.filter(
        ({ to }) => !reference.effects.every((effect) => effectsFinder(file, plan.runners)(to).has(effect)),
      );
      const texts = reference.matcher.updatedTexts(lost, plan).filter((text) => {
        const key = identity(reference, text);
        return text === reference.text || (!written.has(key) && written.add(key));
      });
      return [{ reference, texts }];
    });
    // An item that contains another one is not edited. `verify` objects if that matters.
    // Edit from the end, so that the spans stay valid and each deletion sees the remaining commas.
    return revisions
      .filter(({ reference }, index) => (revisions[index + 1]?.reference.start ?? Infinity) >= reference.item.end)
      .reduceRight((edited, { reference, texts }) => rewrite(edited, reference, texts), file.text);
  },

  verify(before, after, plan) {
    const edited = before.text !== after.text;
    if (edited && isWellFormed(before) && !isWellFormed(after)) {
      return [{ tests: [], reason: `\`${before.path}\` could not be updated for the move. Move the file by hand.` }];
    }
    const scope = new Set(
      [before, after].flatMap((file) =>
        readSettings(file, plan.runners).references.map(({ matcher }) => matcher.anchor),
      ),
    );
    const routes = (edited ? plan.moves.routes : plan.moves.moved).filter(({ from, to }) =>
      [from, to].some(({ path }) => pathAndAncestors(path).some((place) => scope.has(place))),
    );
    return [...routes.flatMap((route) => changedEffects(before, after, route, plan)), ...missingPaths(after, plan)];
  },
};

/** Returns a function that lists the effects of all settings on a file. */
const effectsFinder = memoizePerFileAndRunners((file: TextFile, runners) => {
  const { references } = readSettings(file, runners);
  const byScope = groupBy(references, ({ matcher }) => matcher.module ?? matcher.anchor);
  const effectsOn = memoize((key: string) => {
    const [path = "", ...aliases] = key.split("\0");
    const address = { path, aliases };
    const near = [...pathAndAncestors(path), ...modulesOf(address)].flatMap((scope) => byScope.get(scope) ?? []);
    return new Set(near.flatMap(({ matcher, effects }) => (matcher.matches(address) ? effects : [])));
  });
  return ({ path, aliases }: Address): ReadonlySet<string> => effectsOn([path, ...aliases].join("\0"));
});

function leavingRoutes({ matcher }: SettingReference, { moves }: MovePlan): Route[] {
  const routes = matcher.module === undefined ? moves.from(matcher.anchor) : moves.fromModule(matcher.module);
  return (routes.length > moves.moved.length ? moves.moved : routes).filter(
    ({ from, to }) => matcher.matches(from) && !matcher.matches(to),
  );
}

/** Two references with the same identity would be a repeated list item, or a duplicate key. */
function identity({ setting, negation }: SettingReference, text: string): string {
  return `${setting} ${negation}${text}`;
}

function rewrite(text: string, reference: SettingReference, texts: readonly string[]): string {
  const { item, separator, escaped, negation, setting } = reference;
  const items = texts.map((value) =>
    splice(text, [{ ...reference, text: negation + (escaped ? value.replaceAll("\\", "\\\\") : value) }], item),
  );
  const replaced = (replacement: string) => splice(text, [{ ...item, text: replacement }]);
  if (items.length === 1) return replaced(items.join(""));
  if (separator !== undefined)
    return items.length === 0 ? withoutItem(text, reference) : replaced(items.join(separator));
  const takesList = /\.(module|files|excludedFiles)$/.test(setting) && item.start < reference.start;
  return takesList && items.length > 0 ? replaced(`[${items.join(", ")}]`) : text;
}

function withoutItem(text: string, { item }: SettingReference): string {
  const following = /^[ \t]*,[ \t]*/.exec(text.slice(item.end))?.[0];
  const preceding = following ? "" : (/,\s*$/.exec(text.slice(0, item.start))?.[0] ?? "");
  const removal = { start: item.start - preceding.length, end: item.end + (following?.length ?? 0), text: "" };
  const isAlone = /^[\s-]*(#.*|\/\/.*)?$/.test(splice(text, [removal], lineAround(text, removal)));
  return splice(text, [isAlone ? deleteLines(text, removal) : removal]);
}

/** Lists of files to exclude from a package. Most other settings may start to match a moved file. */
const EXCLUDED_FROM_PACKAGE = /(sdist|build|poetry).*\bexcludes? $/;
/** Lists of files to type-check. A merge must not bring unchecked code into them. */
const TYPE_CHECKED = /(mypy|pyright|pyrefly|\bty\b|^\.0).*\.(files|include|strict) $/;

function changedEffects(before: TextFile, after: TextFile, route: Route, { moves, runners }: MovePlan): Objection[] {
  const { from, to } = route;
  const [was, is] = [effectsFinder(before, runners)(from), effectsFinder(after, runners)(to)];
  const merged = moves.into(to.path);
  const isHarmful = (effect: string) =>
    EXCLUDED_FROM_PACKAGE.test(effect) ||
    (TYPE_CHECKED.test(effect) && merged.length > 1 && !effectsFinder(before, runners)(to).has(effect));
  const lost = [...was].find((effect) => !is.has(effect));
  const effect = lost ?? [...is].find((gained) => !was.has(gained) && isHarmful(gained));
  if (effect === undefined) return [];
  const setting = effect.replace(/ .*|\.\d+/g, "").replace(/^\./, "");
  const [has, lacks] = lost ? [from.path, to.path] : [to.path, from.path];
  const problem = `\`${setting}\` in \`${before.path}\` applies to \`${has}\` and not to \`${lacks}\`.`;
  return [objectionFor(causesOf(route, moves), `${problem} Make it apply to both or to neither.`)];
}

/** Some tools fail on a path that does not exist. */
function missingPaths(after: TextFile, plan: AppliedPlan): Objection[] {
  return readSettings(after, plan.runners).references.flatMap(({ matcher: { anchor, literal } }) => {
    const reason = `\`${after.path}\` names \`${anchor}\`, which would no longer exist. Remove that entry.`;
    return literal && isRemoved(anchor, plan) ? objectionFor(plan.moves.from(anchor), reason) : [];
  });
}

function isWellFormed({ path, text }: TextFile): boolean {
  if (path.endsWith(".toml")) return tryParse(() => toml().parse(text)) !== undefined;
  if (path.endsWith(".json")) return tryParse(() => JSON.parse(text)) !== undefined;
  return syntaxOf(path) !== "yaml" || yaml().parseDocument(text).errors.length === 0;
}
