import { child, enclosing, type Node } from "./node.js";

/** A `def` or a `class`, with or without decorators. */
export function isDefinition(node: Node | undefined): boolean {
  return node?.type.endsWith("_definition") ?? false;
}

export function nameOfDefinition(definition: Node): string {
  return child(definition, "name")?.text ?? "";
}

/** The `def` or `class` whose name this identifier is. */
export function definitionBoundBy(binding: Node | undefined): Node | undefined {
  return binding?.field === "name" && isDefinition(binding.parent) ? binding.parent : undefined;
}

/** The definition together with its decorators. */
export function decorated(definition: Node): Node {
  return definition.parent?.type === "decorated_definition" ? definition.parent : definition;
}

export function undecorated(statement: Node): Node {
  return child(statement, "definition") ?? statement;
}

/** The expressions after each `@`, from the top down. */
export function decoratorsOf(definition: Node): Node[] {
  const whole = decorated(definition);
  if (whole.type !== "decorated_definition") return [];
  return whole.children.flatMap((part) => (part.type === "decorator" ? part.children : []));
}

export function isMethod(definition: Node): boolean {
  return enclosing(definition, "class_definition", "function_definition")?.type === "class_definition";
}

export function bodyOf(definition: Node): readonly Node[] {
  return child(definition, "body")?.children ?? [];
}

export function basesOf(definition: Node): Node[] {
  return child(definition, "superclasses")?.children.filter(({ type }) => type !== "keyword_argument") ?? [];
}

export interface Parameter {
  readonly node: Node;
  readonly name: Node;
  readonly annotation: Node | undefined;
  readonly defaultValue: Node | undefined;
  /** `*args` or `**kwargs`. */
  readonly variadic: boolean;
}

export function parametersOf(definition: Node): Parameter[] {
  return (child(definition, "parameters")?.children ?? []).flatMap((node): Parameter | [] => {
    const target = node.type.endsWith("_parameter") ? node.children[0] : node;
    const variadic = !!target?.type.endsWith("splat_pattern");
    const name = variadic ? target?.children.at(-1) : target;
    if (name?.type !== "identifier") return [];
    return { node, name, variadic, annotation: child(node, "type"), defaultValue: child(node, "value") };
  });
}

/** Whether the statement is only a string. */
export function isDocstring(statement: Node | undefined): boolean {
  const [only, other] = statement?.type === "expression_statement" ? statement.children : [];
  return !other && (only?.type === "string" || only?.type === "concatenated_string");
}

/** The identifiers that bind names in a class's own body, in source order. */
export function memberBindings(definition: Node): Node[] {
  const bindings: Node[] = [];
  const visit = (node: Node): void => {
    if (node.binds && node.scope?.node === definition) bindings.push(node);
    for (const part of node.children) if (part.field !== "body" || !definitionBoundBy(child(node, "name"))) visit(part);
  };
  for (const statement of bodyOf(definition)) visit(statement);
  return bindings;
}

export function isAsync(definition: Node): boolean {
  return definition.children[0]?.type === "async";
}
