import type { PlannedFile } from "../model/placement.js";
import { divisionOf } from "./division.js";
import { joinObstacle } from "./joining.js";
import { betterName, goesBySubject, subjectReason } from "./naming.js";
import type { Planner } from "./planner.js";

export interface Misnamed {
  readonly file: PlannedFile;
  readonly to: string;
  readonly reason: string;
}

/** The name that the file should have and does not. A file that has to be divided first keeps its name until then. */
export function misnamed(planner: Planner, file: PlannedFile): Misnamed | undefined {
  const subject = goesBySubject(file) && betterName(file, planner.suite);
  if (!subject) return undefined;
  const division = divisionOf(planner, file);
  if (division && (division.by === "subject" || division.parts.length > 0)) return undefined;
  const host = planner.at(subject.path);
  if (host && joinObstacle(file.tests, host, planner.settings)?.tooLong) return undefined;
  return { file, to: subject.path, reason: subjectReason(subject, file) };
}
