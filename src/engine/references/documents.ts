import { maxBy } from "../collections.js";
import { nameOfTest } from "../model/suite.js";
import { type Edit, splice } from "../tree/edits.js";
import { ancestors, join, nameOf, relative } from "../tree/paths.js";
import { isHistory, isTestCodeOrData, type Mention, mentionsIn } from "./mentions.js";
import type { MovePlan, Relocation } from "./moves.js";
import { isUnder, objectionFor, type Route } from "./moves.js";
import { linePrefix, type ReferenceFormat, type TextFile } from "./reference-format.js";

/** Documentation. Exact paths and test ids are updated. A link to a split file goes to its largest part. */
export const documents: ReferenceFormat = {
  handles: (path) =>
    /\.(mdx?|markdown|rst|adoc)$/i.test(path) &&
    !isHistory(path) &&
    (!isTestCodeOrData(path) || /^readme/i.test(nameOf(path))),

  update(file, plan) {
    const edits = staleLinks(file, plan).flatMap((link) => rewrite(file, link));
    return splice(file.text, edits);
  },

  verify(before, after, plan) {
    const stale = staleLinks(after, plan).map(({ path, named }) =>
      objectionFor(named, `\`${after.path}\` names \`${path}\`, and could not be updated. Remove that reference.`),
    );
    const included = linksIn(before, plan)
      .filter((link) => isIncluded(before, link.mention))
      .flatMap(({ path, routes }) => {
        const involved = routes.flatMap(({ to }) => plan.moves.into(to.path));
        if (involved.length <= 1) return [];
        const movers = involved.filter(({ from, to }) => from.path !== to.path);
        const reason = `\`${before.path}\` includes the text of \`${path}\`, so that file cannot be split or merged. Copy the example into the page.`;
        return [objectionFor(movers, reason)];
      });
    return [...stale, ...included];
  },
};

interface Link {
  readonly mention: Mention;
  /** The folder that the link is relative to. */
  readonly base: string;
  readonly path: string;
  readonly routes: readonly Route[];
}

function linksIn(file: TextFile, { tree, moves }: MovePlan): Link[] {
  return mentionsIn(file).flatMap((mention) => {
    const isCaption = !mention.name.includes("/") && /^`?\]\(/.test(file.text.slice(mention.end, mention.end + 3));
    if (isCaption) return [];
    const base = ancestors(file.path).find((folder) => tree.has(join(folder, `./${mention.name}`)));
    if (base === undefined) return [];
    const path = join(base, `./${mention.name}`);
    return [{ mention, base, path, routes: moves.from(path) }];
  });
}

interface StaleLink extends Link {
  readonly named: readonly Relocation[];
}

/** The links that the moves would break. */
function staleLinks(file: TextFile, plan: MovePlan): StaleLink[] {
  return linksIn(file, plan).flatMap((link) => {
    const all = link.routes.flatMap((route) => route.relocations);
    const id = `${link.path}::${link.mention.inner}`;
    const named = all.filter(({ from }) => isUnder(from.id, id));
    if (named.length === 0) return plan.moves.empties(link.path) ? [{ ...link, named: all }] : [];
    const remains = plan.moves.into(link.path).some((route) => route.relocations.some(({ to }) => isUnder(to.id, id)));
    return remains ? [] : [{ ...link, named }];
  });
}

function rewrite({ text }: TextFile, { mention, base, path, routes, named }: StaleLink): Edit[] {
  const isNamed = new Set(named);
  const largest = maxBy(routes, (route) => route.relocations.filter((relocation) => isNamed.has(relocation)).length);
  const followed = largest?.relocations.find((relocation) => isNamed.has(relocation));
  if (!followed) return [];
  const written = text.slice(mention.start, mention.nameEnd);
  const target = relative(base, followed.to.path);
  const prefix = target.startsWith("../") ? "" : (/^\.?[/\\]/.exec(written)?.[0] ?? "");
  const spelled = prefix + target.replaceAll("/", /\\+/.exec(written)?.[0] ?? "/");
  const id = `${path}::${mention.inner}`;
  const caption = captionEdits(text, mention, nameOf(path), nameOf(followed.to.path));
  if (followed.from.id === id && followed.to.id)
    return [{ ...mention, text: `${spelled}::${nameOfTest(followed.to.id)}` }];
  const losesClass = isUnder(followed.from.id, id) && !isUnder(followed.to.id, `${followed.to.path}::${mention.inner}`);
  return [...caption, { start: mention.start, end: losesClass ? mention.end : mention.nameEnd, text: spelled }];
}

/** A Markdown link whose text is the file's name: `[test_a.py](tests/test_a.py)`. */
function captionEdits(text: string, mention: Mention, name: string, newName: string): Edit[] {
  const [, caption, closing = ""] = /\[`?([^[`]+)(`?\]\()$/.exec(linePrefix(text, mention)) ?? [];
  const end = mention.start - closing.length;
  return caption === name ? [{ start: end - name.length, end, text: newName }] : [];
}

/** Whether the page embeds the file's text, with a directive of Sphinx, MyST, AsciiDoc or MkDocs. */
function isIncluded({ text }: TextFile, mention: Mention): boolean {
  return /include(::|\}|-markdown)|--8<--|\{[!*]/.test(linePrefix(text, mention));
}
