import { folderOf, isWithin } from "../../tree/paths.js";
import type { Address, MovePlan, Route } from "../moves.js";
import { type GlobStyle, pathPattern, replacementFor, willMatchNothing } from "../patterns.js";

/** The files that a setting refers to, by a glob, a module name or a regular expression. */
export interface FileMatcher {
  /** Every match is at or below this path. */
  readonly anchor: string;
  /** For a module name: every match is this module, or in this package. */
  readonly module?: string | undefined;
  /** True for an exact path. Some tools require it to exist. */
  readonly literal: boolean;
  matches(address: Address): boolean;
  /** The texts that replace this one, so that the new paths of the `lost` routes match too. */
  updatedTexts(lost: readonly Route[], plan: MovePlan): string[];
}

export function pathMatcher(text: string, base: string, style: GlobStyle): FileMatcher {
  const pattern = pathPattern(text, base, style);
  return {
    anchor: pattern.anchor,
    literal: pattern.literal,
    matches: ({ path }) => pattern.matches(path),
    updatedTexts(lost, plan) {
      const replacements = willMatchNothing(pattern, plan) ? [] : [pattern];
      for (const route of lost) {
        if (replacements.some((replacement) => replacement.matches(route.to.path))) continue;
        replacements.push(replacementFor(pattern, route, plan, pattern.matches));
      }
      return replacements.map((replacement) => replacement.text);
    },
  };
}

/** In mypy, `a.*` matches the package `a` and everything in it. */
export function moduleMatcher(text: string, base: string): FileMatcher {
  const source = text.replace(/\.\*|\.|\*/g, (part) => ({ ".*": "(\\..+)?", ".": "\\." })[part] ?? ".+");
  const expression = new RegExp(`^${source}$`);
  const position = ({ aliases }: Address) => aliases.findIndex((alias) => expression.test(alias));
  const matches = (address: Address) => isWithin(address.path, base) && position(address) >= 0;
  return {
    anchor: base,
    module: /^[\w.]+?(?=\.\*|$)/.exec(text)?.[0],
    literal: false,
    matches,
    updatedTexts(lost, { moves }) {
      const stays = text.includes("*") || moves.fromModule(text).some(({ to }) => matches(to));
      const replacements = lost.flatMap(({ from, to }) => {
        const module = to.aliases[position(from)];
        if (module === undefined) return [];
        const whole = text.endsWith(".*") && moves.into(folderOf(to.path)).every((route) => matches(route.from));
        return [whole ? module.replace(/\.\w+$/, ".*") : module];
      });
      return [...new Set(stays ? [text, ...replacements] : replacements)];
    },
  };
}
