import { isNamedBySubject } from "../../planning/naming.js";
import type { PlacementRule } from "../rule.js";

export const noPackageSymbol: PlacementRule = {
  name: "no-package-symbol",
  severity: "warning",
  docs: `No test in an integration or e2e file exercises a symbol or a command of the project.

Such a file cannot be named by subject, and may be testing a library or the machine rather than the project.
If that is intended, add the comment \`fix-tests: scenario-name-ok\`.`,

  *check(planner) {
    for (const file of planner.files()) {
      if (!isNamedBySubject(file, planner.layout) || file.tests.some(({ verdict }) => verdict.subject.length > 0))
        continue;
      const message =
        "No test here exercises a symbol of the project, so the file keeps its name. " +
        "If that is intended, add the comment `fix-tests: scenario-name-ok`.";
      yield { path: file.path, line: 1, message };
    }
  },
};
