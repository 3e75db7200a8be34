import picomatch from "picomatch";
import { memoize } from "../collections.js";
import type { Level, Settings } from "../model/settings.js";
import { ancestors } from "../tree/paths.js";
import type { Rule } from "./rule.js";

/** The level of a rule at a path. The last override that names the rule wins, then the config, then the default. */
export function levelsUnder({ rules, overrides }: Settings): (rule: Rule, path: string) => Level {
  const layers = overrides.map(({ paths, rules }) => {
    const patterns = paths.map((path) => path.replace(/^\.?\/|\/$/g, "") || "**");
    return { rules, matches: picomatch(patterns, { dot: true }) };
  });
  const layersAt = memoize((path: string) =>
    layers.filter(({ matches }) => [path, ...ancestors(path)].some((place) => place && matches(place))),
  );
  if (layers.length === 0) return ({ name, severity }) => rules[name] ?? severity;
  return ({ name, severity }, path) =>
    layersAt(path).findLast((layer) => layer.rules[name])?.rules[name] ?? rules[name] ?? severity;
}
