import { unique } from "../../../../engine/collections.js";
import { type Edit, splice } from "../../../../engine/tree/edits.js";
import type { ModuleNode } from "../../resolve/program.js";
import { basesOf, nameOfDefinition } from "../../syntax/definitions.js";
import { stringValue } from "../../syntax/expressions.js";
import { lastName } from "../../syntax/names.js";
import { child, childrenOf, descendants, enclosing, isGlobal, type Node, walk } from "../../syntax/node.js";
import type { PythonImportList } from "./imports.js";

/** Prints annotations and parameters of a contract and its ancestors, with names that work in the fake's module. */
export class TypePrinter {
  /** For each generic ancestor, the types that the contract gives to its type variables. */
  readonly #arguments = new Map<Node, ReadonlyMap<string, () => string>>();

  constructor(
    readonly imports: PythonImportList,
    readonly contract: ModuleNode,
  ) {
    this.#inherit(contract);
  }

  print({ module, node }: ModuleNode): string {
    const given = this.#arguments.get(enclosing(node, "class_definition") ?? node);
    const name = (text: string) => given?.get(text)?.() ?? this.imports.addFrom(module, text);
    const edits: Edit[] = [];
    walk(node, (part) => {
      const { start, end, text, scope } = part;
      if (isForwardReference(part)) {
        const isKnown = (word: string) => module.source.scope.bindings.has(word) || given?.has(word);
        const words = /'[^']*'|"[^"]*"|(?<![.\w])[\p{L}_][\p{L}\d_]*/gu;
        edits.push({ start, end, text: stringValue(part)?.replace(words, (w) => (isKnown(w) ? name(w) : w)) ?? "" });
      } else if (scope?.kind === "class" && !scope.bindings.get(text)?.every(isFunctionName)) {
        edits.push({ start, end, text: `${name(nameOfDefinition(scope.node))}.${text}` });
      } else if (scope && (scope.kind === "module" || scope.kind === "class" || (!part.binds && given?.has(text)))) {
        edits.push({ start, end, text: name(text) });
      }
    });
    return splice(module.source.text, edits, node);
  }

  /** The type variables of a class, in the order in which a subclass gives them. */
  variablesOf({ module, node }: ModuleNode): string[] {
    const declared = child(node, "type_parameters")?.children;
    if (declared) return declared.map((parameter) => descendants(parameter, "identifier")[0]?.text ?? "");
    const bases = basesOf(node).filter(({ type }) => type === "subscript");
    const isList = (base: Node) =>
      /\.(Generic|Protocol)$/.test(this.imports.program.externalName(module, base.children[0]));
    const lists = bases.some(isList) ? bases.filter(isList) : bases;
    return unique(lists.flatMap((base) => this.variablesIn({ module, node: base })));
  }

  /** The type variables in an annotation: those made by `TypeVar`, and those that a `def` declares. */
  variablesIn({ module, node }: ModuleNode): string[] {
    const { program } = this.imports;
    const isVariable = (name: Node) => {
      if (name.scope?.node.type === "type_parameter") return true;
      const value = isGlobal(name) ? program.value(module, name) : undefined;
      const made = value ? program.externalName(value.module, child(value.node, "function")) : "";
      return /\.(TypeVar|ParamSpec|TypeVarTuple)$/.test(made) || program.externalName(module, name) === "typing.AnyStr";
    };
    return descendants(node, "identifier").flatMap((name) => (isVariable(name) ? name.text : []));
  }

  #inherit({ module, node }: ModuleNode): void {
    for (const base of basesOf(node)) {
      const parent = this.imports.program.definition(module, child(base, "value") ?? base);
      if (!parent || this.#arguments.has(parent.node) || parent.node === this.contract.node) continue;
      const written = childrenOf(base, "subscript");
      const entries = this.variablesOf(parent).map((variable, index) => {
        const argument = written[index];
        const printed = () => (argument ? this.print({ module, node: argument }) : this.imports.add("typing", "Any"));
        return [variable, printed] as const;
      });
      this.#arguments.set(parent.node, new Map(entries));
      this.#inherit(parent);
    }
  }
}

/** A type in quotes. Strings in `Literal[…]`, and after the type in `Annotated[…]`, are plain values. */
function isForwardReference(node: Node): boolean {
  if (node.type !== "string" || !enclosing(node, "type", "subscript") || enclosing(node, "call")) return false;
  const [generic, first] = enclosing(node, "subscript", "generic_type")?.children ?? [];
  const isFirst = (first?.type === "type_parameter" ? first.children[0] : first)?.start === node.start;
  const isValue = lastName(generic) === "Literal" || (lastName(generic) === "Annotated" && !isFirst);
  return !isValue && (!!enclosing(node, "type") || !enclosing(node, "parameters"));
}

/** In `def socket(self, family=socket.AF_INET)`, the default refers to the global `socket`, not to the method. */
function isFunctionName(binding: Node): boolean {
  return binding.parent?.type === "function_definition";
}
