import { homeTier, topicOf } from "../../layouts/places.js";
import { divisionOf } from "../../planning/division.js";
import { misnamed } from "../../planning/misnamed.js";
import { nameOf } from "../../tree/paths.js";
import { code, listed } from "../../words.js";
import type { PlacementRule } from "../rule.js";

export const fileNaming: PlacementRule = {
  name: "file-naming",
  severity: "warning",
  docs: `An integration or e2e file is not named after its subject, covers several subjects, or lies in a subfolder.

With one subject to a file, and the subject in the name, the tests of a symbol are found without a search.
\`fix-tests fix\` splits, merges and renames such files.
A file that tells one story keeps its name with the comment \`fix-tests: scenario-name-ok\`.`,

  *check(planner) {
    for (const file of planner.files()) {
      const at = { path: file.path, line: 1 };
      const home = homeTier(file);
      const division = divisionOf(planner, file);
      const wish = planner.isOn("rename") && misnamed(planner, file);
      if (division?.by === "subject") {
        const names = listed(division.parts.map(({ to }) => code(nameOf(to))));
        const detail = names ? `Some of its tests belong in ${names}.` : division.obstacles[0];
        yield { ...at, message: `This file covers several subjects. ${detail}` };
      } else if (wish) {
        yield { ...at, message: `This file should be called ${code(nameOf(wish.to))}: ${wish.reason}.` };
      } else if (home && home !== "unit" && planner.isOn("flatten-layout") && topicOf(file).length > 0) {
        yield { ...at, message: `This file lies in a subfolder, and ${home} tests lie flat.` };
      }
    }
  },
};
