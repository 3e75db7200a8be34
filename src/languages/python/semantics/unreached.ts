import { digestOf, type Trait } from "../../../engine/facts/fingerprint.js";
import { code } from "../../../engine/words.js";
import type { Module } from "../resolve/program.js";
import { undecorated } from "../syntax/definitions.js";
import { isPlainImport } from "../syntax/imports.js";
import { firstLineOf, textOf } from "../syntax/source.js";
import type { Analysis } from "./analysis.js";
import { normalizeCallable, normalizeCode } from "./normalize.js";
import { topLevelOf } from "./top-level.js";

/**
 * Everything in a module except its tests. It includes code that tests reach, so code that is reached on only one side
 * of a change does not count as lost.
 */
export function nonTestCodeOf(analysis: Analysis, module: Module): Trait[] {
  const { digests, session } = analysis;
  const { source } = module;
  const tests = new Set(session.casesIn(module).map(({ names }) => names[0]));
  const isCarriedByTests = (name: string) => tests.has(name) || name === "pytestmark";
  const statements = topLevelOf(source)
    .statements.filter(({ kind, writes }) => (kind === "code" || kind === "main") && !writes.some(isCarriedByTests))
    .map(({ node }) => {
      // A fixture's parameters may be renamed, so functions are compared without their names and decorators.
      const bare = undecorated(node);
      const { digest } = bare.type === "function_definition" ? normalizeCallable(bare) : normalizeCode(node);
      return { label: code(firstLineOf(source, bare)), digest };
    });
  const imports = source.imports.flatMap((entry) => {
    const symbol = digests.symbols.imported(module, entry);
    if (symbol.kind !== "outside") return [];
    const digest = digestOf(symbol.address, isPlainImport(entry) ? entry.module.replace(/^[^.]*/, "") : "");
    return { label: `the import of ${code(textOf(source, entry.item))}`, digest };
  });
  return [...statements, ...imports];
}
