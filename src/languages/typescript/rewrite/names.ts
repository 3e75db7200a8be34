import { ts } from "ts-morph";
import type { Edit } from "../../../engine/tree/edits.js";
import { stemWordsOf } from "../file-names.js";
import { spanOf } from "../syntax/nodes.js";
import { type Binding, referencesTo } from "../syntax/scopes.js";

/** A name that tells from which file a definition came: `diskOrder`, `DiskOrder`, `DISK_ORDER`. */
export function freshName(name: string, origin: string, isTaken: (name: string) => boolean): string {
  const capital = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);
  const words = stemWordsOf(origin)
    .filter((word) => /^\p{L}/u.test(word))
    .slice(-2);
  const [first = "other", ...rest] = words.join("") === name.toLowerCase() ? [] : words;
  // Jest lets a mock's factory use only names that begin with `mock`, and React calls only `use…` a hook.
  const [, prefix = "", stem = name] = /^(mock|use|_+)?((?<=_)\w.*|\p{Lu}.*)$/u.exec(name) ?? [];
  const base = /^[A-Z][A-Z\d_]+$/.test(stem)
    ? prefix + [first, ...rest, stem].join("_").toUpperCase()
    : prefix + [/^\p{Lu}/u.test(stem) ? capital(first) : first, ...[...rest, stem].map(capital)].join("");
  let fresh = base;
  for (let number = 2; isTaken(fresh); number++) fresh = base + number;
  return fresh;
}

/** Renames a variable, and none of the properties, imports and exports that are spelled by it. */
export function renaming(binding: Binding, name: string): Edit[] {
  if (name === binding.name) return [];
  return [...binding.names, ...referencesTo(binding)].map((node) => {
    const { parent } = node;
    const isShort = !(parent as ts.ImportSpecifier).propertyName;
    if (ts.isImportSpecifier(parent) && isShort) return { ...spanOf(node), text: `${node.text} as ${name}` };
    if (ts.isExportSpecifier(parent) && isShort) return { ...spanOf(node), text: `${name} as ${node.text}` };
    const isPattern = ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent) && !parent.dotDotDotToken;
    const isKey =
      (ts.isShorthandPropertyAssignment(parent) || (isPattern && isShort)) &&
      (parent as ts.NamedDeclaration).name === node;
    return { ...spanOf(node), text: isKey ? `${node.text}: ${name}` : name };
  });
}
