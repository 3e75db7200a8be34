import { methodAt, slotsOf } from "../../quality/contracts.js";
import { lineageOf, membersOf } from "../../resolve/classes.js";
import type { ModuleNode, Program } from "../../resolve/program.js";
import { bodyOf, decoratorsOf, parametersOf } from "../../syntax/definitions.js";
import { child } from "../../syntax/node.js";
import { textOf } from "../../syntax/source.js";

export interface ConstructorArgument {
  readonly name: string;
  readonly byPosition: boolean;
  readonly isPath: boolean;
}

/** The arguments without which the class cannot be built: those of its `__init__`, or the fields of a dataclass. */
export function requiredArguments(program: Program, built: ModuleNode): ConstructorArgument[] {
  const hierarchy = lineageOf(program, built);
  const isPath = ({ module, node }: ModuleNode) => /\bPath(Like)?\b/.test(textOf(module.source, node));
  const binding = membersOf(hierarchy).get("__init__");
  const initialiser = binding && methodAt(binding);
  if (initialiser) {
    const { module, node } = initialiser;
    return slotsOf(initialiser).flatMap(({ name, passing, isOptional }) => {
      const type = parametersOf(node).find((parameter) => parameter.name.text === name)?.annotation;
      return isOptional
        ? []
        : { name, byPosition: passing === "position", isPath: !!type && isPath({ module, node: type }) };
    });
  }
  const hasFields = ({ module, node }: ModuleNode) =>
    decoratorsOf(node).some((decorator) => /dataclass|define|frozen/.test(textOf(module.source, decorator))) ||
    hierarchy.foreign.some((base) => /BaseModel|NamedTuple/.test(base));
  return hierarchy.classes.filter(hasFields).flatMap(({ module, node }) =>
    bodyOf(node).flatMap(({ children: [field] }) => {
      const type = child(field, "right") ? undefined : child(field, "type");
      const name = child(field, "left")?.text;
      return name && type ? { name, byPosition: false, isPath: isPath({ module, node: type }) } : [];
    }),
  );
}

/** A path can lie under `tmp_path`. Any other value is for a person to choose. */
export function argumentsToFill(required: readonly ConstructorArgument[]): string[] {
  return required.flatMap(({ name, isPath }) => (isPath ? [] : name));
}
