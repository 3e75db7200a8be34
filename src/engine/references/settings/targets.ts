import { memoize } from "../../collections.js";
import { folderOf, isWithin, relative } from "../../tree/paths.js";
import type { Route } from "../moves.js";
import { attempt } from "../parsers.js";
import { type GlobStyle, isSpent, pathPattern, successor } from "../patterns.js";
import type { Address } from "../relocation.js";
import type { Plan } from "../sidecar.js";

/** The files that a setting means, whether it says so by a glob, a module name or a regular expression. */
export interface Target {
  /** The file or folder outside which nothing matches. */
  readonly anchor: string;
  /** It names its anchor, so the tool may insist that this exists. */
  readonly literal: boolean;
  matches(address: Address): boolean;
  /** The texts to stand in its place, so that it takes in the ends of the `lost` routes. */
  revised(lost: readonly Route[], plan: Plan): string[];
}

export function pathTarget(text: string, base: string, style: GlobStyle): Target {
  const pattern = pathPattern(text, base, style);
  return {
    anchor: pattern.anchor,
    literal: pattern.literal,
    matches: ({ path }) => pattern.matches(path),
    revised(lost, plan) {
      const heirs = isSpent(pattern, plan.tree, plan.moves) ? [] : [pattern];
      for (const route of lost) {
        if (heirs.some((heir) => heir.matches(route.to.path))) continue;
        heirs.push(successor(pattern, route, plan, pattern.matches));
      }
      return heirs.map((heir) => heir.text);
    },
  };
}

/** As mypy reads it: `a.*` is the package `a` with all that is in it. */
export function moduleTarget(text: string, base: string): Target {
  const source = text.replace(/\.\*|\.|\*/g, (part) => ({ ".*": "(\\..+)?", ".": "\\." })[part] ?? ".+");
  const expression = new RegExp(`^${source}$`);
  const position = ({ aliases }: Address) => aliases.findIndex((alias) => expression.test(alias));
  const matches = (address: Address) => isWithin(address.path, base) && position(address) >= 0;
  return {
    anchor: base,
    literal: false,
    matches,
    revised(lost, { moves }) {
      const stays = text.includes("*") || moves.into(base).some(({ to }) => matches(to));
      const heirs = lost.flatMap(({ from, to }) => {
        const module = to.aliases[position(from)];
        if (module === undefined) return [];
        const whole = text.endsWith(".*") && moves.into(folderOf(to.path)).every((route) => matches(route.from));
        return [whole ? module.replace(/\.\w+$/, ".*") : module];
      });
      return [...new Set(stays ? [text, ...heirs] : heirs)];
    },
  };
}

export interface RegexStyle {
  /** What the tool puts before a path. */
  readonly lead: string;
  /** Several lines make it verbose, even without `(?x)`. */
  readonly verbose: boolean;
}

export function regexTarget(text: string, base: string, style: RegexStyle): Target {
  const matcher = (source: string) => {
    const expression = pythonRegex(source, style);
    return (path: string) => isWithin(path, base) && expression?.test(style.lead + relative(base, path)) === true;
  };
  const matches = memoize(matcher(text));
  return {
    anchor: base,
    literal: false,
    matches: ({ path }) => matches(path),
    revised(lost, { moves }) {
      let source = text;
      for (const { from, to } of lost) {
        if (matcher(source)(to.path)) continue;
        const parts = moves.from(from.path).map((route) => relative(base, route.to.path));
        const alternative = `|^${escapeRegex(style.lead + relative(base, to.path))}$`;
        const candidates = [
          ...respellings(source, relative(base, from.path), parts),
          source.replace(/\s*$/, (space) => alternative + space),
        ];
        source = candidates.find((candidate) => matcher(candidate)(to.path)) ?? source;
      }
      return [source];
    },
  };
}

/** The expression with the end of `path`, where it is spelled out as one alternative, replaced by those of `parts`. */
function* respellings(source: string, path: string, parts: readonly string[]): Generator<string> {
  const extension = /\.\w+$/.exec(path)?.[0] ?? "";
  for (const { index } of path.matchAll(/(?<=^|\/)[^/]/g)) {
    if (!parts.every((part) => part.startsWith(path.slice(0, index)))) return;
    for (const end of [undefined, -extension.length]) {
      const spelled = path.slice(index, end).split(".").map(escapeRegex).join("\\\\?\\.");
      const names = parts.map((part) => escapeRegex(part.slice(index, end)));
      const replacement = names.length === 1 ? names.join("") : `(${names.join("|")})`;
      yield source.replace(new RegExp(`(?<=^|[\\s(|^:/])${spelled}(?=$|[\\s)|$])`), () => replacement);
    }
  }
}

function pythonRegex(source: string, style: RegexStyle): RegExp | undefined {
  const [, flags = "", body = ""] = /^\s*(?:\(\?([a-z]+)\))?(.*)$/s.exec(source) ?? [];
  const verbose = flags.includes("x") || (style.verbose && source.includes("\n"));
  const plain = verbose ? body.replace(/(\\.|\[[^\]]*\])|#.*|\s+/g, "$1") : body.trim();
  const translated = plain.replaceAll("(?P<", "(?<").replaceAll("\\A", "^").replaceAll("\\Z", "$");
  return attempt(() => new RegExp(translated, flags.includes("i") ? "i" : ""));
}

function escapeRegex(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
}
