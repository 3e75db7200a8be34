import { placeOf } from "../../layouts/places.js";
import { divisionOf } from "../../planning/division.js";
import { pendingRename } from "../../planning/renaming.js";
import { nameOf } from "../../tree/paths.js";
import { code, listed } from "../../words.js";
import type { PlacementRule } from "../rule.js";

export const fileNaming: PlacementRule = {
  name: "file-naming",
  severity: "warning",
  docs: `An integration or e2e file is not named after its subject, covers several subjects, or is in a subfolder.

If each file has one subject and is named after it, you can find a symbol's tests without searching.
\`fix-tests fix\` splits, merges and renames such files.
To keep the name of a file that tests one scenario, add the comment \`fix-tests: scenario-name-ok\`.`,

  *check(planner) {
    for (const file of planner.files()) {
      const at = { path: file.path, line: 1 };
      const subfolderProblem = planner.isOn("flatten-layout") && planner.layout.subfolderProblem(placeOf(file));
      const division = divisionOf(planner, file);
      const pending = division?.by !== "subject" && planner.isOn("rename") && pendingRename(planner, file);
      if (division?.by === "subject") {
        const names = listed(division.parts.map(({ to }) => code(nameOf(to))));
        const detail = names ? `Some of its tests belong in ${names}.` : division.obstacles[0];
        yield { ...at, message: `This file covers several subjects. ${detail}` };
      } else if (pending) {
        yield { ...at, message: `This file should be called ${code(nameOf(pending.to))}: ${pending.reason}.` };
      } else if (subfolderProblem) {
        yield { ...at, message: `This file is in the wrong folder: ${subfolderProblem}.` };
      }
    }
  },
};
