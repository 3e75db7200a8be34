import { groupBy } from "../../collections.js";
import { tierMeantBy } from "../../layouts/places.js";
import { nameOf, relative, segments } from "../../tree/paths.js";
import type { QualityRule } from "../rule.js";
import { liesIn } from "../tiers.js";

export const testMirror: QualityRule = {
  name: "test-mirror",
  severity: "off",
  docs: `A unit test file mirrors no source module.

With \`tests/unit/billing/test_money.py\` for \`billing/money.py\`, each is found from the other. The file has to be named
after a module or a package, and each of its subfolders after a folder above that. Letter case, \`-\` and \`_\` do not
matter.`,

  *check({ inspector, files }) {
    const modules = groupBy(inspector.sourcePaths().map(trailOf), (trail) => trail.at(-1));
    const isUnit = liesIn("unit", files);
    for (const { path, root, colocated } of files.filter((file) => isUnit(file.path))) {
      const trail = trailOf(colocated ? nameOf(path) : relative(root, path)).filter((name) => !tierMeantBy(name));
      const stem = trail.pop()?.replace(/^test|test$/, "");
      const namesakes = modules.get(stem) ?? [];
      if (namesakes.some((module) => trail.every((folder) => module.includes(folder)))) continue;
      const message =
        namesakes.length > 0
          ? "The folders of this file differ from those of the module that it is named after."
          : "This file is named after no source module.";
      yield { path, line: 1, message };
    }
  },
};

/** The folders and the file's stem, in one spelling. The main file of a folder goes by the folder's name. */
function trailOf(path: string): string[] {
  const names = segments(path).map((name) => name.toLowerCase().replace(/\..*|[-_]/g, ""));
  return names.filter((name) => name !== "" && name !== "init" && name !== "index");
}
