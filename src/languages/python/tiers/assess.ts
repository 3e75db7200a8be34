import type { Assessment } from "../../../engine/model/suite.js";
import type { Case } from "../pytest/cases.js";
import type { Session } from "../pytest/session.js";

/** A function that assesses the tests of one session. */
export function assessor(_session: Session): (test: Case) => Assessment {
  return () => ({ floor: "unit", ceiling: "e2e", evidence: [], symbols: new Map() });
}
