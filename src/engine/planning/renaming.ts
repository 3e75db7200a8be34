import type { PlannedFile } from "../model/placement.js";
import { divisionOf } from "./division.js";
import { mergeObstacle } from "./merging.js";
import { isNamedBySubject, preferredName, subjectReason } from "./naming.js";
import type { Planner } from "./planner.js";

export interface PendingRename {
  readonly file: PlannedFile;
  readonly to: string;
  readonly reason: string;
}

/** The rename that the file needs, if any. A file that must be divided first keeps its name until then. */
export function pendingRename(planner: Planner, file: PlannedFile): PendingRename | undefined {
  const subject = isNamedBySubject(file, planner.layout) && preferredName(file, planner.suite);
  if (!subject) return undefined;
  const division = divisionOf(planner, file);
  if (division && (division.by === "subject" || division.parts.length > 0)) return undefined;
  const host = planner.at(subject.path);
  if (host && mergeObstacle(file.tests, host, planner.settings)?.tooLong) return undefined;
  return { file, to: subject.path, reason: subjectReason(subject, file) };
}
