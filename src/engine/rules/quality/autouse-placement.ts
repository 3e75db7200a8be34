import { groupBy } from "../../collections.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const autousePlacement: QualityRule = {
  name: "autouse-placement",
  severity: "warning",
  pytestOnly: true,
  docs: `A session-wide autouse fixture stands outside the root conftest.py, or a wide autouse fixture is defined twice.

The first starts with the first test that can see it and stays until the run ends. So whether other tests run under it
depends on the order and the selection. Move it to the root conftest.py, or narrow its scope.

The second is set up once for each copy. Keep one, in a conftest.py. Fixtures count as copies if they have the same name
and the same code; those of a class, and those of a plugin, are left alone.`,

  *check({ inspector }) {
    const fixtures = inspector.paths.flatMap((path) => inspector.pytest?.wideFixturesIn(path) ?? []);
    const automatic = fixtures.filter(({ autouse, scope }) => autouse && scope !== "class");
    for (const copies of groupBy(automatic, ({ text, likeness }) => `${text} ${likeness}`).values()) {
      for (const { path, line, text: about, scope, isAtRoot } of copies) {
        const other = copies.find((copy) => copy.path !== path);
        if (isAtRoot) continue;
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
