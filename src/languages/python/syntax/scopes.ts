import { append } from "../../../engine/collections.js";
import { contains } from "../../../engine/tree/edits.js";
import { child, enclosing, type Node, type Scope } from "./node.js";

/** Node types that can contain assignment targets. */
const TARGETS = new Set([
  ...["pattern_list", "tuple_pattern", "list_pattern", "list_splat_pattern", "dictionary_splat_pattern"],
  ...["tuple", "list", "list_splat", "parenthesized_expression", "expression_list", "as_pattern_target"],
]);

/** Sets the `scope` of each variable's identifier by Python's rules, and returns the module's scope. */
export function resolveScopes(root: Node): Scope {
  const module: Scope = { kind: "module", node: root, parent: undefined, bindings: new Map() };
  const reads: [Node, Scope][] = [];
  const declared = new Map<Scope, Map<string, "global" | "nonlocal">>();
  const nonlocals: [Node, Scope][] = [];
  const open = (kind: Scope["kind"], node: Node, parent: Scope): Scope => ({ kind, node, parent, bindings: new Map() });

  function bind(name: Node | undefined, scope: Scope): void {
    if (!name) return;
    const declaration = declared.get(scope)?.get(name.text);
    name.binds = true;
    if (declaration === "nonlocal") nonlocals.push([name, scope]);
    else register(name, declaration === "global" ? module : scope);
  }

  function register(name: Node, scope: Scope): void {
    name.scope = scope;
    append(scope.bindings, name.text, name);
  }

  function assign(target: Node | undefined, scope: Scope): void {
    if (!target) return;
    if (target.type === "identifier") bind(target, scope);
    else if (TARGETS.has(target.type)) for (const part of target.children) assign(part, scope);
    else visit(target, scope);
  }

  /** Type parameters have their own scope, between a definition and the scope around it. */
  function withTypeParameters(parameters: Node | undefined, scope: Scope): Scope {
    if (!parameters) return scope;
    const inner = open("comprehension", parameters, scope);
    for (const parameter of parameters.children) {
      let name = parameter;
      while (name.type !== "identifier" && name.children.length > 0) {
        name = name.children.find(({ type }) => type !== "*" && type !== "**") ?? name;
      }
      bind(name, inner);
      visit(parameter, inner);
    }
    return inner;
  }

  function visitDefinition(node: Node, scope: Scope): void {
    const outer = withTypeParameters(child(node, "type_parameters"), scope);
    const inner = open(node.type === "class_definition" ? "class" : "function", node, outer);
    for (const part of node.children) {
      if (part.field === "name") bind(part, scope);
      else if (part.field === "body") visit(part, inner);
      else if (part.field === "parameters")
        for (const parameter of part.children) visitParameter(parameter, inner, outer);
      else if (part.field !== "type_parameters") visit(part, outer);
    }
  }

  function visitParameter(parameter: Node, inner: Scope, outer: Scope): void {
    const hasParts = parameter.type.endsWith("_parameter");
    assign(hasParts ? parameter.children[0] : parameter, inner);
    if (hasParts) for (const part of parameter.children.slice(1)) visit(part, outer);
  }

  function visitPattern(node: Node, scope: Scope): void {
    const [first] = node.children;
    if (node.type === "dotted_name") {
      if (node.children.length === 1 && node.parent?.type !== "class_pattern") bind(first, scope);
      else if (first) reads.push([first, scope]);
    } else if (node.type === "identifier") {
      if (node.parent?.type !== "keyword_pattern") bind(node, scope);
    } else for (const part of node.children) visitPattern(part, scope);
  }

  function visit(node: Node, scope: Scope): void {
    switch (node.type) {
      case "identifier":
        if (node.binds || node.field === "attribute") return;
        if (node.field !== "name" || node.parent?.type !== "keyword_argument") reads.push([node, scope]);
        return;
      case "function_definition":
      case "class_definition":
      case "lambda":
        visitDefinition(node, scope);
        return;
      case "list_comprehension":
      case "set_comprehension":
      case "dictionary_comprehension":
      case "generator_expression": {
        // Only the first iterable is evaluated in the outer scope. That matters in a class body.
        const inner = open("comprehension", node, scope);
        const first = node.children.find(({ type }) => type === "for_in_clause");
        assign(child(first, "left"), inner);
        for (const part of first?.children ?? []) if (part.field === "right") visit(part, scope);
        for (const part of node.children) if (part !== first) visit(part, inner);
        return;
      }
      case "global_statement":
      case "nonlocal_statement": {
        const names = declared.get(scope) ?? new Map();
        declared.set(scope, names);
        for (const name of node.children) {
          names.set(name.text, node.type === "global_statement" ? "global" : "nonlocal");
          reads.push([name, scope]);
        }
        return;
      }
      case "import_statement":
      case "import_from_statement":
        for (const item of node.children)
          if (item.field === "name") bind(child(item, "alias") ?? item.children[0], scope);
        return;
      case "future_import_statement":
        return;
      case "named_expression": {
        let owner = scope;
        while (owner.kind === "comprehension" && owner.parent) owner = owner.parent;
        bind(child(node, "name"), owner);
        break;
      }
      case "type_alias_statement": {
        const left = child(node, "left")?.children[0];
        bind(left?.children[0] ?? left, scope);
        const right = child(node, "right");
        if (right) visit(right, withTypeParameters(left?.children[1], scope));
        return;
      }
      case "member_type":
        if (node.children[0]) visit(node.children[0], scope);
        return;
      case "case_pattern":
        visitPattern(node, scope);
        return;
      case "as_pattern_target":
      case "delete_statement":
        for (const part of node.children) assign(part, scope);
        return;
      case "assignment":
      case "augmented_assignment":
      case "for_statement":
      case "for_in_clause":
        for (const part of node.children) (part.field === "left" ? assign : visit)(part, scope);
        return;
    }
    for (const part of node.children) visit(part, scope);
  }

  function lookUp(name: Node, from: Scope): Scope {
    let seesClass = true;
    for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
      if (declared.get(scope)?.get(name.text) === "global") break;
      const bindings = scope.bindings.get(name.text);
      if (bindings && (scope.kind !== "class" || (seesClass && bindings.some((at) => precedes(at, name)))))
        return scope;
      seesClass &&= scope.node.type === "type_parameter";
    }
    return module;
  }

  visit(root, module);
  for (const [name, scope] of nonlocals) register(name, lookUp(name, scope));
  for (const [name, scope] of reads) name.scope = lookUp(name, scope);
  return module;
}

/** A class body runs from top to bottom: in `limit = limit`, the right side is still the module's. */
function precedes(binding: Node, read: Node): boolean {
  const assignment = enclosing(binding, "assignment");
  return binding.start < read.start && !(assignment && contains(assignment, read));
}
