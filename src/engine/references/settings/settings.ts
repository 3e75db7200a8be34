import { groupBy, memoize } from "../../collections.js";
import type { Objection } from "../../model/language.js";
import { splice } from "../../tree/edits.js";
import type { Tree } from "../../tree/tree.js";
import { filesAt, modulesOf, objectTo, placesOf, type Route } from "../moves.js";
import { attempt, toml, yaml } from "../parsers.js";
import type { Address } from "../relocation.js";
import { cached, deleteLines, lineAround, type Plan, type SidecarKind, type Source } from "../sidecar.js";
import { type Reference, readSettings, syntaxOf } from "./references.js";

/** Settings of linters, formatters, type checkers, coverage and packaging. A moved file keeps its settings. */
export const settings: SidecarKind = {
  claims: (path) => syntaxOf(path) !== undefined,

  follow(file, plan) {
    const { references } = readSettings(file);
    const written = new Set(references.map((reference) => identity(reference, spelling(file, reference))));
    const revisions = references.flatMap((reference) => {
      const leaving = leavingRoutes(reference, plan);
      if (leaving.length === 0) return [];
      const lost = leaving.filter(({ to }) => !reference.meanings.every((meaning) => saidOf(file)(to).has(meaning)));
      const texts = reference.target.revised(lost, plan).filter((text) => {
        const key = identity(reference, text);
        return text === spelling(file, reference) || (!written.has(key) && written.add(key));
      });
      return [{ reference, texts }];
    });
    // An item that contains another one is not edited. `verify` objects if that matters.
    // Edit from the end, so that the spans stay valid and each deletion sees the remaining commas.
    const text = revisions
      .filter(({ reference }, index) => (revisions[index + 1]?.reference.start ?? Infinity) >= reference.item.end)
      .reduceRight((edited, { reference, texts }) => rewrite(edited, reference, texts), file.text);
    return text === file.text ? [] : [{ start: 0, end: file.text.length, text }];
  },

  verify(before, after, plan, result) {
    const edited = before.text !== after.text;
    if (edited && isWellFormed(before) && !isWellFormed(after)) {
      return [
        { tests: [], reason: `\`${before.path}\` could not be updated for the move. Move the file by hand.` },
      ];
    }
    const scope = new Set(
      [before, after].flatMap((file) => readSettings(file).references.map(({ target }) => target.anchor)),
    );
    const routes = (edited ? plan.moves.routes : plan.moves.moved).filter(({ from, to }) =>
      [from, to].some(({ path }) => placesOf(path).some((place) => scope.has(place))),
    );
    return [...routes.flatMap((route) => changedMeaning(before, after, route, plan)), ...dangling(after, plan, result)];
  },
};

/** Returns a function that lists the effects of all settings on a file. */
const saidOf = cached((file: Source) => {
  const { references } = readSettings(file);
  const byScope = groupBy(references, ({ target }) => target.module ?? target.anchor);
  const said = memoize((key: string) => {
    const [path = "", ...aliases] = key.split("\0");
    const address = { path, aliases };
    const near = [...placesOf(path), ...modulesOf(address)].flatMap((scope) => byScope.get(scope) ?? []);
    return new Set(near.flatMap(({ target, meanings }) => (target.matches(address) ? meanings : [])));
  });
  return ({ path, aliases }: Address): ReadonlySet<string> => said([path, ...aliases].join("\0"));
});

function leavingRoutes({ target }: Reference, { moves }: Plan): Route[] {
  const routes = target.module === undefined ? moves.from(target.anchor) : moves.fromModule(target.module);
  return (routes.length > moves.moved.length ? moves.moved : routes).filter(
    ({ from, to }) => target.matches(from) && !target.matches(to),
  );
}

function spelling({ text }: Source, { start, end, escaped, negation }: Reference): string {
  const raw = text.slice(start + negation.length, end);
  return escaped ? raw.replaceAll("\\\\", "\\") : raw;
}

/** Two references with the same identity would be a repeated list item, or a duplicate key. */
function identity({ setting, negation }: Reference, text: string): string {
  return `${setting} ${negation}${text}`;
}

function rewrite(text: string, reference: Reference, texts: readonly string[]): string {
  const { item, joint, escaped, negation, setting } = reference;
  const items = texts.map((value) =>
    splice(text, [{ ...reference, text: negation + (escaped ? value.replaceAll("\\", "\\\\") : value) }], item),
  );
  const replaced = (replacement: string) => splice(text, [{ ...item, text: replacement }]);
  if (items.length === 1) return replaced(items.join(""));
  if (joint !== undefined) return items.length === 0 ? withoutItem(text, reference) : replaced(items.join(joint));
  const takesList = /\.(module|files|excludedFiles)$/.test(setting) && item.start < reference.start;
  return takesList && items.length > 0 ? replaced(`[${items.join(", ")}]`) : text;
}

function withoutItem(text: string, { item }: Reference): string {
  const following = /^[ \t]*,[ \t]*/.exec(text.slice(item.end))?.[0];
  const preceding = following ? "" : (/,\s*$/.exec(text.slice(0, item.start))?.[0] ?? "");
  const cut = { start: item.start - preceding.length, end: item.end + (following?.length ?? 0), text: "" };
  const isAlone = /^[\s-]*(#.*|\/\/.*)?$/.test(splice(text, [cut], lineAround(text, cut)));
  return splice(text, [isAlone ? deleteLines(text, cut) : cut]);
}

/** Lists of files to exclude from a package. Most other settings may start to match a moved file. */
const UNSHIPPED = /(sdist|build|poetry).*\bexcludes? $/;
/** Lists of files to type-check. A merge must not bring unchecked code into them. */
const CHECKED = /(mypy|pyright|pyrefly|\bty\b|^\.0).*\.(files|include|strict) $/;

function changedMeaning(before: Source, after: Source, route: Route, { moves }: Plan): Objection[] {
  const { from, to } = route;
  const [was, is] = [saidOf(before)(from), saidOf(after)(to)];
  const merged = moves.into(to.path);
  const isHarmful = (meaning: string) =>
    UNSHIPPED.test(meaning) || (CHECKED.test(meaning) && merged.length > 1 && !saidOf(before)(to).has(meaning));
  const lost = [...was].find((meaning) => !is.has(meaning));
  const meaning = lost ?? [...is].find((gained) => !was.has(gained) && isHarmful(gained));
  if (meaning === undefined) return [];
  const setting = meaning.replace(/ .*|\.\d+/g, "").replace(/^\./, "");
  const movers = from.path === to.path ? merged.filter((other) => other !== route) : [route];
  return [
    objectTo(
      movers.flatMap(({ relocations }) => relocations),
      `\`${setting}\` in \`${before.path}\` applies to \`${lost ? from.path : to.path}\` and not to ` +
        `\`${lost ? to.path : from.path}\`. Make it apply to both or to neither.`,
    ),
  ];
}

/** Some tools fail on a path that does not exist. */
function dangling(after: Source, { tree, moves }: Plan, result: Tree): Objection[] {
  return readSettings(after).references.flatMap(({ target: { anchor, literal } }) => {
    if (!literal || !moves.vacates(anchor)) return [];
    if (filesAt(tree, anchor).some((path) => result.has(path))) return [];
    const relocations = moves.from(anchor).flatMap((route) => route.relocations);
    return [
      objectTo(relocations, `\`${after.path}\` names \`${anchor}\`, which would no longer exist. Remove that entry.`),
    ];
  });
}

function isWellFormed({ path, text }: Source): boolean {
  if (path.endsWith(".toml")) return attempt(() => toml().parse(text)) !== undefined;
  if (path.endsWith(".json")) return attempt(() => JSON.parse(text)) !== undefined;
  return syntaxOf(path) !== "yaml" || yaml().parseDocument(text).errors.length === 0;
}
