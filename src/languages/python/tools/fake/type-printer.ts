import { unique } from "../../../../engine/collections.js";
import { type Edit, splice } from "../../../../engine/tree/edits.js";
import type { Module, ModuleNode } from "../../resolve/program.js";
import { basesOf, nameOfDefinition } from "../../syntax/definitions.js";
import { assignedValue, stringValue } from "../../syntax/expressions.js";
import { child, childrenOf, descendants, enclosing, isGlobal, type Node, walk } from "../../syntax/node.js";
import { textOf } from "../../syntax/source.js";
import type { PythonImportList } from "./imports.js";

/** Spells code from a contract and its ancestors as it has to stand in the fake's module. */
export class TypePrinter {
  /** For each generic ancestor, what the contract has put in place of its type variables. */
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
      if (isForwardReference(module, part)) {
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

  /** The type variables that an annotation imports, of the kind that `TypeVar` makes or that a `def` declares. */
  variablesIn({ module, node }: ModuleNode): string[] {
    const { program } = this.imports;
    const isVariable = (name: Node) => {
      if (name.scope?.node.type === "type_parameter") return true;
      const target = isGlobal(name) ? program.variable(module, name) : undefined;
      const maker = target?.kind === "symbol" ? child(assignedValue(target.binding), "function") : undefined;
      const made = target?.kind === "symbol" ? program.externalName(target.module, maker) : "";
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

/** A type in quotes. In `Literal[…]`, and after the type in `Annotated[…]`, a string is only a string. */
function isForwardReference({ source }: Module, node: Node): boolean {
  if (node.type !== "string" || !enclosing(node, "type", "subscript") || enclosing(node, "call")) return false;
  const generic = enclosing(node, "subscript", "generic_type");
  const lead = generic ? textOf(source, { start: generic.start, end: node.start }) : "";
  return (
    !/^[\w.]*(Literal\[|Annotated\[\s*\S)/.test(lead) && (!!enclosing(node, "type") || !enclosing(node, "parameters"))
  );
}

/** In `def socket(self, family=socket.AF_INET)`, a signature means the module's name, and not the method. */
function isFunctionName(binding: Node): boolean {
  return binding.parent?.type === "function_definition";
}
