import { memoize } from "../../../engine/collections.js";
import { tierInComment } from "../../../engine/facts/tier-comment.js";
import { isTier, type Tier } from "../../../engine/model/tier.js";
import type { PythonTest } from "../discovery/cases.js";
import { marksOf } from "../discovery/marks.js";
import type { ModuleNode, PythonProgram } from "../resolve/program.js";
import { bodyOf, decorated, isDefinition } from "../syntax/definitions.js";
import { type PythonSource, textOf } from "../syntax/source.js";

/** The tier that a mark or a comment gives to a test. The closest one counts. */
export function declaredTier(program: PythonProgram, test: PythonTest): Tier | undefined {
  const marks = marksOf(program, test).filter(({ name }) => isTier(name));
  const places = [test.code, ...test.classes.toReversed().flatMap(({ classes }) => classes)];
  const words = places.flatMap((place) => {
    const { start, end } = decorated(place.node);
    const own = marks.filter(({ module, node }) => module === place.module && start <= node.start && node.end <= end);
    return [commentOn(place), ...own.map(({ name }) => name)];
  });
  return [...words, commentAtTop(test.module.source), ...marks.map(({ name }) => name)].find(isTier);
}

const tierComments = memoize(
  (source: PythonSource) =>
    source.comments.flatMap((span) => {
      const tier = tierInComment(textOf(source, span));
      return tier ? { ...span, tier } : [];
    }),
  new WeakMap(),
);

/** The tier comment directly above a definition, among its decorators, in a function, or at the top of a class. */
function commentOn({ module: { source }, node }: ModuleNode): Tier | undefined {
  const whole = decorated(node);
  const [first] = bodyOf(node);
  return tierComments(source).findLast((comment) => {
    if (comment.start < whole.start) return isDirectlyAbove(source, comment.start, whole.start);
    if (node.type !== "class_definition") return source.lineAt(comment.start) <= source.lineAt(whole.end);
    if (!first || comment.start >= first.start) return false;
    return !(isDefinition(first) && isDirectlyAbove(source, comment.start, first.start));
  })?.tier;
}

/** The tier comment before the first definition. One directly above that definition belongs to the definition. */
function commentAtTop(source: PythonSource): Tier | undefined {
  const first = source.root.children.find(isDefinition);
  const isOwn = (start: number) =>
    !!first && first !== source.root.children[0] && isDirectlyAbove(source, start, first.start);
  return tierComments(source).find(({ start }) => start < (first?.start ?? Infinity) && !isOwn(start))?.tier;
}

/** Whether there are only whole comment lines from the comment to the offset. */
function isDirectlyAbove({ text }: PythonSource, comment: number, offset: number): boolean {
  return /^\uFEFF?([ \t]*#.*\r?\n)+[ \t]*$/.test(text.slice(text.lastIndexOf("\n", comment) + 1, offset));
}
