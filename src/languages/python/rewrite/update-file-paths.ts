import type { Edit } from "../../../engine/tree/edits.js";
import { ancestors, isWithin, join, relative, segments } from "../../../engine/tree/paths.js";
import {
  fileVariablesIn,
  type PathExpression,
  pathBuiltFrom,
  stepsUp,
  type UpwardPart,
} from "../semantics/path-expressions.js";
import { calleeName } from "../syntax/expressions.js";
import { child, enclosing } from "../syntax/node.js";
import { type PythonSource, textOf, usualQuote } from "../syntax/source.js";

/** The edits that keep each path built from `__file__` pointing to the same place after the move. */
export function pathEdits(source: PythonSource, from: string, to: string): Edit[] {
  const files = from === to || !source.text.includes("__file__") ? [] : fileVariablesIn(source.root);
  return files.flatMap((file) => pathBuiltFrom(file) ?? []).flatMap((path) => editFor(source, path, from, to) ?? []);
}

function editFor(source: PythonSource, { upward, steps }: PathExpression, from: string, to: string): Edit | undefined {
  const target = join(from, ...steps);
  const onward = steps.slice(upward.height);
  if (join(to, ...steps) === target) return undefined;

  // Usually it is enough to change the number of `..` steps. If not, go up to a common folder and down to the old one.
  const heights = Array.from({ length: segments(to).length + upward.height }, (_, index) => index + 1);
  const enough = heights.find((height) => join(to, ...stepsUp(height), ...onward) === target);
  const folder = join(from, ...stepsUp(upward.height));
  const common = ancestors(to).find((above) => isWithin(folder, above)) ?? "";
  const height = enough ?? ancestors(to).indexOf(common) + 1;
  const down = enough ? [] : segments(relative(common, folder));
  const text = render(source, upward, height, down);
  return text === undefined ? undefined : { ...upward.node, text };
}

function render(source: PythonSource, upward: UpwardPart, height: number, down: readonly string[]): string | undefined {
  const { node, style, sibling } = upward;
  const file = textOf(source, upward.file);
  // Before Python 3.12, a field in an f-string cannot contain the string's own quote.
  const around = enclosing(node, "string")?.children[0]?.text;
  const usual = usualQuote(source);
  const quote = (name: string) => (around ? (around.endsWith('"') ? `'${name}'` : `"${name}"`) : usual + name + usual);

  if (style === "slash" || style === "comma") {
    const written = textOf(source, node);
    const steps = [...stepsUp(height), ...down];
    if (written.includes("/")) return written.replace("..", steps.join("/"));
    return steps.map((step) => (step === ".." ? written : quote(step))).join(style === "slash" ? " / " : ", ");
  }
  if (style === "parent" || style === "parents") {
    const goUp = (levels: number) =>
      style === "parents" || levels > 3 ? `${file}.parents[${levels - 1}]` : file + ".parent".repeat(levels);
    if (sibling && down.length === 0) return `${height > 1 ? goUp(height - 1) : file}.with_name(${quote(sibling)})`;
    const text = [goUp(height), ...[...down, ...(sibling ? [sibling] : [])].map(quote)].join(" / ");
    return down.length > 0 && node.parent?.type === "attribute" ? `(${text})` : text;
  }

  const call = node.type === "subscript" ? node.children[0] : node;
  const callee = child(call, "function");
  const module = callee?.type === "attribute" && callee.children[0] ? `${textOf(source, callee.children[0])}.` : "";
  const dirname = module || style === "dirname" ? `${module}dirname(` : undefined;
  const text = dirname && dirname.repeat(height) + file + ")".repeat(height);
  if (!text || down.length === 0) return text;
  const parts = [text, ...down.map(quote)].join(", ");
  if (node.parent?.children[0] === node && calleeName(node.parent.parent) === "join") return parts;
  return module ? `${module}join(${parts})` : undefined;
}
