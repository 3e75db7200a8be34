import { groupBy } from "../../collections.js";
import { folderOf, isWithin } from "../../tree/paths.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const autousePlacement: QualityRule = {
  name: "autouse-placement",
  severity: "warning",
  runners: ["pytest"],
  docs: `A session-scoped autouse fixture is outside the root conftest.py, or a wide-scoped autouse fixture is defined twice.

In the first case, the fixture starts with the first test that can see it and stays until the run ends. Whether it
affects other tests then depends on their order and selection. Move it to the root conftest.py, or narrow its scope.

In the second case, each copy is set up. Keep one, in a conftest.py. Fixtures count as copies if they have the same name
and the same code. Class-scoped fixtures and those of a plugin are not reported.`,

  *check({ facts }) {
    const fixtures = facts.paths.flatMap(facts.wideFixturesIn);
    const automatic = fixtures.filter(({ autouse, scope }) => autouse && scope !== "class");
    for (const copies of groupBy(automatic, ({ text, normalizedHash }) => `${text} ${normalizedHash}`).values()) {
      for (const { path, line, text: about, scope, visibleTo } of copies) {
        if (visibleTo === "all") continue;
        if (visibleTo === "folder" && facts.testPaths.every((test) => isWithin(test, folderOf(path)))) continue;
        const other = copies.find((copy) => copy.path !== path);
        if (scope === "session") {
          const message = `${code(about)} is autouse and lasts for the session. Move it to the root conftest.py, or narrow its scope.`;
          yield { path, line, about, message };
        } else if (other) {
          const message = `The autouse fixture ${code(about)} is also defined in ${code(other.path)}. Keep one.`;
          yield { path, line, about, message };
        }
      }
    }
  },
};
