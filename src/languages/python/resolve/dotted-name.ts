import type { Module, Program, Target } from "./program.js";

/** What an absolute name refers to, such as `shop.money.Till` in the string that a patch is given. */
export function resolveDottedName(
  program: Program,
  module: Module,
  [top = "", ...rest]: readonly string[],
): Target | undefined {
  const path = program.paths.find({ level: 0, module: top }, module.path)?.path;
  let target: Target | undefined = path === undefined ? { kind: "external", name: top } : { kind: "module", path };
  for (const name of rest) target = target && program.attribute(target, name);
  return target;
}
