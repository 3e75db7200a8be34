import { homeTier, keptBy } from "../layouts/places.js";
import type { Suite } from "../model/language.js";
import type { PlannedFile } from "../model/placement.js";
import type { Settings } from "../model/settings.js";
import { nameOf } from "../tree/paths.js";
import { code } from "../words.js";
import { betterName, goesBySubject, isScenario, subjectReason, subjectsOf } from "./naming.js";

/** Why a file that the stages have finished with has its name. */
export function nameReason(file: PlannedFile, suite: Suite, settings: Settings): string {
  const isKept = keptBy(settings.keep);
  if (file.tests.some(({ origin }) => isKept(origin)))
    return "files in support folders or under `keep` stay as they are";
  if (isScenario(file)) return "it is marked as a scenario";
  if (homeTier(file) === "unit") return "unit files keep their names";
  if (!goesBySubject(file)) return "only a file that lies rightly in integration or e2e is named by subject";
  const [largest] = subjectsOf(file, suite);
  if (!largest) return "none of its tests exercises a symbol of the project";
  const share = subjectReason(largest, file);
  if (largest.path === file.path) return share;
  if (betterName(file, suite)) return `${share}, but it cannot take the name ${code(nameOf(largest.path))}`;
  return largest.tests.length * 2 < file.tests.length
    ? `no subject covers half of it: ${share}`
    : "it is made of its two commonest symbols";
}
