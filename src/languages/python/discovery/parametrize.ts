import type { ModuleNode } from "../resolve/program.js";
import { itemsOf, keywordArgument, positionalArguments, stringValue, unparenthesized } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import type { Mark } from "./marks.js";

/** A name that `pytest.mark.parametrize` fills. */
export interface ParametrizedName {
  /**
   * `direct`: the value replaces any fixture of that name. `indirect`: that fixture gets it as `request.param`.
   * `unknown`: the argument `indirect` is not a literal, so it can be either.
   */
  readonly mode: "direct" | "indirect" | "unknown";
  /** The argument `argvalues`. */
  readonly rows: ModuleNode | undefined;
  /** Its index in each row. Undefined if the whole row is its value. */
  readonly column: number | undefined;
}

export function parametrizedNames(marks: readonly Mark[]): Map<string, ParametrizedName> {
  const found = new Map<string, ParametrizedName>();
  for (const { module, call } of marks.filter(({ name }) => name === "parametrize")) {
    const [argnames, rows, indirect] = ["argnames", "argvalues", "indirect"].map(
      (keyword, index) => keywordArgument(call, keyword) ?? positionalArguments(call)[index],
    );
    const text = stringValue(argnames);
    const names = text?.split(/\\n|[\s,]/).filter(Boolean) ?? (argnames ? itemsOf(argnames).map(stringValue) : []);
    const isWholeRow = text !== undefined && names.length === 1;
    for (const [index, name] of names.entries()) {
      if (name === undefined) continue;
      const column = isWholeRow ? undefined : index;
      found.set(name, { mode: modeOf(name, indirect), rows: rows && { module, node: rows }, column });
    }
  }
  return found;
}

function modeOf(name: string, indirect: Node | undefined): ParametrizedName["mode"] {
  const type = indirect && unparenthesized(indirect).type;
  if (!indirect || type === "false") return "direct";
  const listed = itemsOf(indirect).map(stringValue);
  if (type === "true" || listed.includes(name)) return "indirect";
  return listed.includes(undefined) ? "unknown" : "direct";
}
