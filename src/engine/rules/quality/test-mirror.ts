import { groupBy } from "../../collections.js";
import { nameOf, relative, segments } from "../../tree/paths.js";
import type { QualityRule } from "../rule.js";
import { isInTier } from "../tiers.js";

export const testMirror: QualityRule = {
  name: "test-mirror",
  severity: "off",
  docs: `A unit test file does not mirror a source module.

With \`tests/unit/billing/test_money.py\` for \`billing/money.py\`, you can find each file from the other. The
test file must be named after a module or a package, and each of its subfolders after a folder above that module. Letter
case, \`-\` and \`_\` are ignored.`,

  *check({ suite: { layout }, facts, files }) {
    const modules = groupBy(facts.sourcePaths().map(namesIn), (names) => names.at(-1));
    const isUnit = isInTier("unit", files, layout);
    for (const { path, root, colocated } of files.filter((file) => isUnit(file.path))) {
      const names = namesIn(colocated ? nameOf(path) : relative(root, path)).filter(
        (name) => !layout.intendedTierOfFolder(name),
      );
      const stem = names.pop()?.replace(/^test|test$/, "");
      const sameName = modules.get(stem) ?? [];
      if (sameName.some((module) => names.every((folder) => module.includes(folder)))) continue;
      const message =
        sameName.length > 0
          ? "The folders of this file differ from those of the module that it is named after."
          : "This file is not named after a source module.";
      yield { path, line: 1, message };
    }
  },
};

/** The folder names and the file's stem, normalized. An `index` or `__init__` file gets the name of its folder. */
function namesIn(path: string): string[] {
  const names = segments(path).map((name) => name.toLowerCase().replace(/\..*|[-_]/g, ""));
  return names.filter((name) => name !== "" && name !== "init" && name !== "index");
}
