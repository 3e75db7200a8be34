import { groupBy, maxBy } from "../../engine/collections.js";
import { nameOf } from "../../engine/tree/paths.js";

type Casing = "kebab" | "snake" | "camel";

/** Words before `.test` that tell a runner or a reader how the file is run. */
const QUALIFIERS = "unit|integration|int|e2e|dom|jsdom|browser|node|server|client|ssr|native|web|ios|android";
const FILE_NAME = new RegExp(`^(test[-_])?(.+?)((?:\\.(?:${QUALIFIERS}))*(?:[._-](?:test|spec)s?)?\\.\\w+)$`);

/** Names files by subject, in the most common letter case style of these files. */
export function fileNamer(scripts: readonly string[]): (subject: readonly string[], like: string) => string {
  const casings = groupBy(
    scripts.flatMap((path) => casingOf(partsOf(path).stem) ?? []),
    (casing) => casing,
  );
  const [mostCommon, files = []] = maxBy(casings, ([, files]) => files.length) ?? [];
  const style = mostCommon && files.length > 1 ? mostCommon : "kebab";
  return (subject, like) => {
    const { prefix, stem, suffix } = partsOf(like);
    const letters = (text: string) => wordsOf(text).join("");
    if (letters(stem) === subject.map(letters).join("")) return nameOf(like);
    return prefix + subject.map((symbol) => spell(wordsOf(symbol), style)).join("__") + suffix;
  };
}

export function stemWordsOf(path: string): string[] {
  return wordsOf(partsOf(path).stem);
}

function partsOf(path: string): { prefix: string; stem: string; suffix: string } {
  const [, prefix = "", stem = "", suffix = ""] = FILE_NAME.exec(nameOf(path)) ?? [];
  const isPrefixed = !/test|spec/.test(suffix);
  return isPrefixed ? { prefix, stem, suffix } : { prefix: "", stem: prefix + stem, suffix };
}

function casingOf(stem: string): Casing | undefined {
  if (/[a-z]-[a-z]/.test(stem)) return "kebab";
  if (/[a-z]_[a-z]/.test(stem)) return "snake";
  return /^[a-z].*[a-z][A-Z]/.test(stem) ? "camel" : undefined;
}

function wordsOf(symbol: string): string[] {
  const spaced = symbol.replace(/(\p{Ll}|\d)(\p{Lu})/gu, "$1 $2").replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\d]+/gu) ?? ["_"];
}

function spell(words: readonly string[], casing: Casing): string {
  if (casing !== "camel") return words.join(casing === "kebab" ? "-" : "_");
  return words.map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1))).join("");
}
