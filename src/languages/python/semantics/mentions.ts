import { memoize } from "../../../engine/collections.js";
import { isDocstring } from "../syntax/definitions.js";
import { callAround, calleeName, dottedText, stringValue } from "../syntax/expressions.js";
import { enclosing, isGlobal, type Node, walk } from "../syntax/node.js";

/** What a piece of code refers to, before any name is resolved. */
export interface Mentions {
  /** The identifiers that refer to the module's variables or to built-ins. */
  readonly globals: readonly Node[];
  /** Names in strings that are evaluated: a quoted annotation, a `skipif` condition, `f"{__name__}.helper"`. */
  readonly quoted: readonly string[];
  /** Its strings, without docstrings. */
  readonly strings: readonly Node[];
  readonly attributes: readonly Node[];
  /** Whether it can look up any name of the module, as with `globals()` or `eval`. */
  readonly usesDynamicNames: boolean;
}

const EVALUATING_CALLS = new Set(["cast", "TypeVar", "NewType", "ForwardRef", "skipif", "xfail"]);
const TYPE_CONSTRUCTORS = /(^|\.)(Optional|Union|List|Dict|Set|Tuple|Type|Callable|Sequence|list|dict|set|tuple|type)$/;

export const mentionsIn: (node: Node) => Mentions = memoize((root: Node) => {
  const [globals, strings, attributes]: [Node[], Node[], Node[]] = [[], [], []];
  const quoted: string[] = [];
  let usesDynamicNames = false;
  walk(root, (node) => {
    if (node.type === "attribute") attributes.push(node);
    else if (node.type === "string" && !isDocstring(node.parent)) {
      strings.push(node);
      if (isEvaluated(node)) quoted.push(...(stringValue(node)?.match(/(?<![.\p{L}\d_])[\p{L}_][\p{L}\d_]*/gu) ?? []));
    } else if (isGlobal(node)) {
      globals.push(node);
      const member = node.text === "__name__" ? memberAfterName(node) : undefined;
      if (member) quoted.push(member);
      usesDynamicNames ||= opensNamespace(node);
    }
  });
  return { globals, quoted, strings, attributes, usesDynamicNames };
}, new WeakMap());

function isEvaluated(string: Node): boolean {
  const subscript = enclosing(string, "subscript", "generic_type", "expression_statement");
  const constructs = dottedText(subscript?.children[0]);
  if (/(^|\.)Literal$/.test(constructs)) return false;
  if (enclosing(string, "type") || TYPE_CONSTRUCTORS.test(constructs)) return true;
  return string.parent?.children[0]?.text !== "reason" && EVALUATING_CALLS.has(calleeName(callAround(string)));
}

/** `helper` in `f"{__name__}.helper"` and in `__name__ + ".helper"`. */
export function memberAfterName(name: Node): string | undefined {
  const place = name.parent?.type === "interpolation" ? name.parent : name;
  const siblings = place.parent?.children ?? [];
  const next = place === name ? siblings[2] : siblings[siblings.indexOf(place) + 1];
  const text =
    next?.type === "string_content" ? next.text : place.parent?.type === "binary_operator" && stringValue(next);
  return /^[.:]([\p{L}_][\p{L}\d_]*)/u.exec(text || "")?.[1];
}

function opensNamespace(name: Node): boolean {
  if (name.text === "__name__") return useOfName(name) === "module";
  if (name.field !== "function" || !name.parent) return false;
  const argumentCount = name.parent.children[1]?.children.length ?? 0;
  return name.text === "globals" || ((name.text === "eval" || name.text === "exec") && argumentCount < 2);
}

/**
 * What `__name__` is used for. A `label` is compared or logged, so any name works. A constructor may use it to find
 * `resources` near the module. Any other function may inspect the whole `module`.
 */
export function useOfName(name: Node): "label" | "resources" | "module" {
  const callee = calleeName(callAround(name));
  if (name.parent?.type === "subscript" || name.field === "object") return "module";
  if (!callee || /logger|^(print|format|at_level|set_level|get_tracer|get_meter)$/i.test(callee)) return "label";
  return /^\p{Lu}/u.test(callee) ? "resources" : "module";
}

/** Whether a name or a string in the code matches. Comments and docstrings do not count. */
export function hasToken(node: Node, pattern: RegExp): boolean {
  return !isDocstring(node) && (pattern.test(node.text) || node.children.some((part) => hasToken(part, pattern)));
}
