import { compareText } from "../../collections.js";
import type { Finding } from "../../model/finding.js";
import type { Suite } from "../../model/language.js";
import type { Settings } from "../../model/settings.js";
import { Planner } from "../../planning/planner.js";
import { Vetoes } from "../../planning/vetoes.js";
import { levelsUnder } from "../levels.js";
import type { PlacementRule } from "../rule.js";
import { fileNaming } from "./file-naming.js";
import { noPackageSymbol } from "./no-package-symbol.js";
import { pyramidLevel } from "./pyramid-level.js";
import { unreadableFile } from "./unreadable-file.js";

export const PLACEMENT_RULES: readonly PlacementRule[] = [pyramidLevel, fileNaming, noPackageSymbol, unreadableFile];

/** What the placement rules find in these files. */
export function findingsIn(suite: Suite, scope: ReadonlySet<string>, settings: Settings): Finding[] {
  const planner = new Planner(suite, settings, { scope, vetoes: new Vetoes() });
  const levelOf = levelsUnder(settings);
  return PLACEMENT_RULES.flatMap((rule) =>
    [...rule.check(planner)].flatMap(({ path, line, message }) => {
      const severity = levelOf(rule, path);
      return severity === "off" ? [] : { rule: rule.name, path, line, severity, message };
    }),
  ).sort(byPlace);
}

export function byPlace(a: Finding, b: Finding): number {
  return compareText(a.path, b.path) || a.line - b.line;
}
