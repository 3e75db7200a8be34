import { currentTier, keptBy } from "../layouts/places.js";
import type { Suite } from "../model/language.js";
import type { PlannedFile } from "../model/placement.js";
import type { Settings } from "../model/settings.js";
import { nameOf } from "../tree/paths.js";
import { code } from "../words.js";
import { isNamedBySubject, isScenario, preferredName, subjectReason, subjectsOf } from "./naming.js";

/** Why a file has its name after sorting. */
export function nameReason(file: PlannedFile, suite: Suite, settings: Settings): string {
  const isKept = keptBy(settings.keep);
  if (file.tests.some(({ origin }) => isKept(origin)))
    return "files in support folders or under `keep` stay as they are";
  if (isScenario(file)) return "it is marked as a scenario";
  if (currentTier(suite.layout, file) === "unit") return "unit files keep their names";
  if (!isNamedBySubject(file, suite.layout))
    return "only correctly placed integration and e2e files are named by subject";
  const [largest] = subjectsOf(file, suite);
  if (!largest) return "none of its tests exercises a symbol of the project";
  const share = subjectReason(largest, file);
  if (largest.path === file.path) return share;
  if (preferredName(file, suite)) return `${share}, but it cannot take the name ${code(nameOf(largest.path))}`;
  return largest.tests.length * 2 < file.tests.length
    ? `no subject covers half of it: ${share}`
    : "it is named after its two most used symbols";
}
