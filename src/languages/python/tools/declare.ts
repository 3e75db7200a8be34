import { unique } from "../../../engine/collections.js";
import { TIER_WORD } from "../../../engine/facts/tier-comment.js";
import type { TierTarget } from "../../../engine/model/language-tools.js";
import type { Tier } from "../../../engine/model/tier.js";
import { contains, type Edit, type Span, splice } from "../../../engine/tree/edits.js";
import { encode } from "../../../engine/tree/text.js";
import type { Changes } from "../../../engine/tree/tree.js";
import type { Session } from "../discovery/session.js";
import { blocksOf, lineEnd, lineStart, startOfLinesAbove } from "../syntax/blocks.js";
import { decorated, isDocstring } from "../syntax/definitions.js";
import type { Node } from "../syntax/node.js";
import { type PythonSource, textOf } from "../syntax/source.js";

/** Writes tier comments. A test that is defined in another module gets none, because other files may import it too. */
export function declare({ testAt }: Session, targets: readonly TierTarget[], tier: Tier): Changes {
  const module = targets[0] && testAt(targets[0].test).module;
  if (!module) return new Map();
  const { source } = module;
  const nodes = targets.flatMap(({ test: position, depth }) => {
    if (depth === 0) return source.root;
    const test = testAt(position);
    const place = (depth < test.names.length && test.classes[depth - 1]?.classes[0]) || test.code;
    return place.module === module ? decorated(place.node) : [];
  });
  const edits = unique(nodes).flatMap((node) => editsAt(source, node, tier));
  return new Map([[module.path, encode(splice(source.text, edits), source.format)]]);
}

function editsAt(source: PythonSource, node: Node, tier: Tier): Edit[] {
  const { own, whole, insertion } = node === source.root ? rangesOfFile(source, tier) : rangesOf(source, node, tier);
  const existing = source.comments.filter((span) => contains(whole, span) && TIER_WORD.test(textOf(source, span)));
  const corrections = existing.map((span) => ({ ...span, text: textOf(source, span).replace(TIER_WORD, tier) }));
  return existing.some((span) => contains(own, span)) ? corrections : [insertion, ...corrections];
}

interface CommentRanges {
  /** A tier comment in this range applies to the target itself. */
  readonly own: Span;
  /** `own`, plus everything inside the target. */
  readonly whole: Span;
  readonly insertion: Edit;
}

/** The comment goes below a shebang, a coding line or a licence, and above the docstring. */
function rangesOfFile(source: PythonSource, tier: Tier): CommentRanges {
  const { text, root } = source;
  const { head, blocks } = blocksOf(source);
  const at = head ? lineEnd(text, text.indexOf(head) + head.trimEnd().length) : 0;
  const [first] = root.children;
  const gap = head.endsWith("\n\n") || isDocstring(first) ? "" : "\n";
  const definition = blocks.find(({ node }) => node.type.endsWith("_definition"));
  return {
    own: { start: 0, end: definition?.start ?? text.length },
    whole: { start: 0, end: text.length },
    insertion: { start: at, end: at, text: `# fix-tests: tier=${tier}\n${gap}` },
  };
}

function rangesOf(source: PythonSource, node: Node, tier: Tier): CommentRanges {
  const { text } = source;
  const at = lineStart(text, node.start);
  const top = startOfLinesAbove(source, at, /^\s*#/);
  const whole = { start: top, end: lineEnd(text, node.end) };
  const isClass = [node, ...node.children].some(({ type }) => type === "class_definition");
  const indent = /^\s*/.exec(text.slice(at, node.start))?.[0] ?? "";
  return {
    own: isClass ? { start: top, end: lineEnd(text, node.start) } : whole,
    whole,
    insertion: { start: at, end: at, text: `${indent}# fix-tests: tier=${tier}\n` },
  };
}
