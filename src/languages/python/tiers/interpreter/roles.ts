import { memoize } from "../../../../engine/collections.js";
import { decoratorsOf } from "../../syntax/definitions.js";
import { dottedParts } from "../../syntax/expressions.js";
import type { Node } from "../../syntax/node.js";

const ROLES = [
  ["static", /^staticmethod$/],
  ["class", /^classmethod$/],
  ["property", /property$/],
  ["accessor", /^(setter|deleter)$/],
  ["command", /^command$/],
  ["patched", /^(patch|object|multiple)$/],
] as const;

type Role = (typeof ROLES)[number][0];

const roleByDecorators = memoize((definition: Node) => {
  const names = decoratorsOf(definition).map(
    (node) => dottedParts(node.type === "call" ? node.children[0] : node)?.at(-1)?.text ?? "",
  );
  return ROLES.find(([, pattern]) => names.some((name) => pattern.test(name)))?.[0];
}, new WeakMap());

/** What its decorators make of a function. Their last names decide, since libraries have their own `cached_property`. */
export function roleOf(definition: Node): Role | undefined {
  return definition.parent?.type === "decorated_definition" ? roleByDecorators(definition) : undefined;
}
