import { ts } from "ts-morph";
import { groupBy } from "../../../engine/collections.js";
import { splice } from "../../../engine/tree/edits.js";
import type { Context } from "../context.js";
import { type Binding, isOnlyType } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";
import { removal, withText } from "./edit-source.js";
import { withImports } from "./imports.js";
import type { FilePart } from "./parts.js";
import { movedTo } from "./paths.js";
import { keepOnly } from "./remove-code.js";
import { importStatement, specifierFor, styleOf } from "./style.js";

/** The changes in other files that affect a part's imports. */
export interface RelatedChanges {
  /** The new path of each test file that moves whole. */
  readonly moved: ReadonlyMap<string, string>;
  /** For each extracted definition, the name that its shared module exports. */
  readonly exported: ReadonlyMap<Binding, string>;
}

/** Renders a part as a separate file at its destination. */
export function renderPart(context: Context, part: FilePart, { moved, exported }: RelatedChanges): ScriptSource {
  const { source, to } = part;
  const style = styleOf(context, source);
  const bareCalls = part.unusedVariables.map(({ call }) =>
    removal((ts.findAncestor(call, ts.isStatement) ?? call).getStart(), call.getStart()),
  );
  const trimmed = withText(source, splice(source.text, [...keepOnly(context, source, part), ...bareCalls]).trimStart());
  const imports = [...groupBy(part.sharedImports, ([, module]) => module)].map(([module, entries]) => {
    const names = entries.map(([binding]) => ({
      name: exported.get(binding) ?? binding.name,
      as: binding.name,
      isType: isOnlyType(binding.declaration),
    }));
    return importStatement(style, specifierFor(context, source, to, module), names);
  });
  const placed = movedTo(context, trimmed, to, moved);
  return imports.length > 0 ? withImports(context, placed, imports.join("\n")) : placed;
}
