import { methodAt, slotsOf } from "../../quality/contracts.js";
import { lineageOf, membersOf } from "../../resolve/classes.js";
import type { ModuleNode, Program } from "../../resolve/program.js";
import { bodyOf, decoratorsOf, parametersOf } from "../../syntax/definitions.js";
import { hasType, lastName } from "../../syntax/names.js";
import { child, type Node } from "../../syntax/node.js";

export interface ConstructorArgument {
  readonly name: string;
  readonly byPosition: boolean;
  readonly isPath: boolean;
}

/** The arguments that the class needs: the required parameters of its `__init__`, or the fields of a dataclass. */
export function requiredArguments(program: Program, built: ModuleNode): ConstructorArgument[] {
  const hierarchy = lineageOf(program, built);
  const isPath = (type: Node | undefined) => hasType(type, "Path", "PathLike");
  const binding = membersOf(hierarchy).get("__init__");
  const initialiser = binding && methodAt(binding);
  if (initialiser) {
    return slotsOf(initialiser).flatMap(({ name, passing, isOptional }) => {
      const type = parametersOf(initialiser.node).find((parameter) => parameter.name.text === name)?.annotation;
      return isOptional ? [] : { name, byPosition: passing === "position", isPath: isPath(type) };
    });
  }
  const hasFields = ({ node }: ModuleNode) =>
    decoratorsOf(node).some((decorator) => /(dataclass|define|frozen)$/.test(lastName(decorator))) ||
    hierarchy.foreign.some((base) => /BaseModel|NamedTuple/.test(base));
  return hierarchy.classes.filter(hasFields).flatMap(({ node }) =>
    bodyOf(node).flatMap(({ children: [field] }) => {
      const type = child(field, "right") ? undefined : child(field, "type");
      const name = child(field, "left")?.text;
      return name && type ? { name, byPosition: false, isPath: isPath(type) } : [];
    }),
  );
}

/** Paths are filled in with `tmp_path`. The user must choose all other values. */
export function argumentsToFill(required: readonly ConstructorArgument[]): string[] {
  return required.flatMap(({ name, isPath }) => (isPath ? [] : name));
}
