import { ts } from "ts-morph";
import type { Edit } from "../../../engine/tree/edits.js";
import { stemWordsOf } from "../file-names.js";
import { spanOf } from "../syntax/nodes.js";
import { type Binding, referencesTo } from "../syntax/scopes.js";

/** A new name that shows which file a definition came from: `diskOrder`, `DiskOrder`, `DISK_ORDER`. */
export function freshName(name: string, origin: string, isTaken: (name: string) => boolean): string {
  const capital = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);
  const words = stemWordsOf(origin)
    .filter((word) => /^\p{L}/u.test(word))
    .slice(-2);
  const [first = "other", ...rest] = words.join("") === name.toLowerCase() ? [] : words;
  // Keep prefixes: Jest's mock factories may only use `mock…` names, and React's hooks must be `use…`.
  const [, prefix = "", stem = name] = /^(mock|use|_+)?((?<=_)\w.*|\p{Lu}.*)$/u.exec(name) ?? [];
  const base = /^[A-Z][A-Z\d_]+$/.test(stem)
    ? prefix + [first, ...rest, stem].join("_").toUpperCase()
    : prefix + [/^\p{Lu}/u.test(stem) ? capital(first) : first, ...[...rest, stem].map(capital)].join("");
  let fresh = base;
  for (let number = 2; isTaken(fresh); number++) fresh = base + number;
  return fresh;
}

/** Renames a variable. Shorthand properties, imports and exports are expanded, so that their outer names stay. */
export function renaming(binding: Binding, name: string): Edit[] {
  if (name === binding.name) return [];
  return [...binding.names, ...referencesTo(binding)].map((node) => {
    const { parent } = node;
    const isShort = !(parent as ts.ImportSpecifier).propertyName;
    if (ts.isImportSpecifier(parent) && isShort) return { ...spanOf(node), text: `${node.text} as ${name}` };
    if (ts.isExportSpecifier(parent) && isShort) return { ...spanOf(node), text: `${name} as ${node.text}` };
    const isPattern = ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent) && !parent.dotDotDotToken;
    const isKey = (ts.isShorthandPropertyAssignment(parent) || (isPattern && isShort)) && parent.name === node;
    return { ...spanOf(node), text: isKey ? `${node.text}: ${name}` : name };
  });
}
