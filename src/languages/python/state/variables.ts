import { groupBy, memoize } from "../../../engine/collections.js";
import { fixtureCall } from "../discovery/fixtures.js";
import { asMark } from "../discovery/marks.js";
import type { Module, ModuleNode, Program } from "../resolve/program.js";
import { mentionsIn } from "../semantics/mentions.js";
import type { Variable } from "../semantics/symbols.js";
import { basesOf, decoratorsOf, definitionBoundBy, memberBindings, parametersOf } from "../syntax/definitions.js";
import { assignedValue, dottedText } from "../syntax/expressions.js";
import { child, type Node, runsAtImport } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { mutabilityOf } from "./mutability.js";
import { isWrite } from "./writes.js";

/** `written`: code visibly changes it while tests run. `mutable`: code may, or it must not exist twice. */
export type State = "none" | "mutable" | "written";

const PLAIN_DECORATOR =
  /^(builtins|contextlib|dataclasses|attrs?|typing\w*|abc|enum|unittest|mock|click|hypothesis|freezegun|functools\.(wraps|total_ordering))\b/;
const REGISTERED_BASE = /(^|\.)(Model|Base|SQLModel|Document)$/;

/** Whether the tests that reach a variable could talk to each other through it. */
export function states(program: Program): (variable: Variable) => State {
  const usesIn = memoize(({ source }: Module) => groupBy(mentionsIn(source.root).globals, ({ text }) => text));

  function ofDefinition({ module, node }: ModuleNode): State {
    const isMutable = (value: Node | undefined) =>
      !!value && mutabilityOf(program, { module, node: value }) === "object";
    const isPlain = (decorator: Node) =>
      asMark(program, { module, node: decorator }) ||
      PLAIN_DECORATOR.test(
        program.externalName(module, decorator.type === "call" ? child(decorator, "function") : decorator),
      );
    if (fixtureCall(program, { module, node })) return "none";
    if (!decoratorsOf(node).every(isPlain)) return "mutable";
    if (node.type === "function_definition")
      return parametersOf(node).some(({ fallback }) => isMutable(fallback)) ? "mutable" : "none";
    if (/\b(cls|__class__|type\(self\))\.\w+\s*[-+]?=(?!=)/.test(textOf(module.source, node))) return "mutable";
    const isDataclass =
      decoratorsOf(node).length > 0 || basesOf(node).some((base) => /Model$|Enum$/.test(dottedText(base)));
    const holds = !isDataclass && memberBindings(node).some((binding) => isMutable(assignedValue(binding)));
    return holds || basesOf(node).some((base) => REGISTERED_BASE.test(dottedText(base))) ? "mutable" : "none";
  }

  return memoize(({ module, name }: Variable): State => {
    const mentions = usesIn(module).get(name) ?? [];
    const atRun = mentions.filter((node) => !runsAtImport(node));
    const bindings = mentions.filter((node) => node.binds && !module.source.importAt.has(node));
    const definition = definitionBoundBy(bindings.at(-1));
    const values = bindings.flatMap((binding) => assignedValue(binding) ?? []);
    const kinds = new Set(values.map((node) => mutabilityOf(program, { module, node })));
    if (atRun.some(({ binds }) => binds)) return "written";
    if (definition) {
      const isAssignedTo = ({ parent }: Node) => parent?.type === "attribute" && parent.parent?.type !== "call";
      return atRun.some((use) => isAssignedTo(use) && isWrite(program, module, use))
        ? "written"
        : ofDefinition({ module, node: definition });
    }
    if (values.length === bindings.length && !kinds.has("object") && !kinds.has("container")) return "none";
    if (atRun.some((use) => isWrite(program, module, use))) return "written";
    const escapes = atRun.some(({ parent }) => /^(return_statement|yield|assignment)$/.test(parent?.type ?? ""));
    return kinds.has("object") || escapes ? "mutable" : "none";
  });
}
