import { digestOf, type Trait } from "../../../engine/facts/fingerprint.js";
import { code } from "../../../engine/words.js";
import type { Module } from "../resolve/program.js";
import { undecorated } from "../syntax/definitions.js";
import { isPlainImport } from "../syntax/imports.js";
import { firstLineOf, textOf } from "../syntax/source.js";
import type { Analysis } from "./analysis.js";
import { outlineOf } from "./outline.js";
import { callableShapeOf, shapeOf } from "./shape.js";

/**
 * Everything in a module except its tests. It includes code that tests reach, so code that is reached on only one side
 * of a change does not count as lost.
 */
export function contentsOf(analysis: Analysis, module: Module): Trait[] {
  const { digests, session } = analysis;
  const { source } = module;
  const tests = new Set(session.casesIn(module).map(({ names }) => names[0]));
  const isCarriedByTests = (name: string) => tests.has(name) || name === "pytestmark";
  const statements = outlineOf(source)
    .statements.filter(({ kind, writes }) => (kind === "code" || kind === "main") && !writes.some(isCarriedByTests))
    .map(({ node }) => {
      // A fixture's parameters may be renamed, so functions are compared without their names and decorators.
      const bare = undecorated(node);
      const { digest } = bare.type === "function_definition" ? callableShapeOf(bare) : shapeOf(node);
      return { label: code(firstLineOf(source, bare)), digest };
    });
  const imports = source.imports.flatMap((entry) => {
    const referent = digests.symbols.imported(module, entry);
    if (referent.kind !== "outside") return [];
    const digest = digestOf(referent.address, isPlainImport(entry) ? entry.module.replace(/^[^.]*/, "") : "");
    return { label: `the import of ${code(textOf(source, entry.item))}`, digest };
  });
  return [...statements, ...imports];
}
