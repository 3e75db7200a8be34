import type { Tier } from "../../../../engine/model/tier.js";

export type Resource = "files" | "network" | "database" | "process";

interface Meaning {
  /** Completes "the test …". */
  readonly phrase: string;
  /** The tier that it shows. */
  readonly floor: Tier;
  /** The highest tier that it leaves possible. */
  readonly ceiling: Tier;
  readonly resource?: Resource;
}

const io = (phrase: string, resource: Resource, ceiling: Tier = "integration"): Meaning => ({
  phrase,
  floor: "integration",
  ceiling,
  resource,
});

/** What code can be seen to do, from the most telling to the least. */
export const ACTIVITIES = {
  command: { phrase: "runs the project's command", floor: "e2e", ceiling: "e2e" },
  browser: { phrase: "drives a browser", floor: "e2e", ceiling: "e2e" },
  serve: io("starts the project's server", "network", "e2e"),
  process: io("starts a process", "process"),
  unknownProcess: io("starts a process", "process", "e2e"),
  request: io("talks to a server", "network", "e2e"),
  socket: io("opens a socket", "network"),
  database: io("uses a database", "database"),
  write: io("writes a file", "files"),
  read: io("reads a file", "files"),
  list: io("lists a folder", "files"),
  stat: io("looks at the disk", "files"),
  temporary: io("uses a temporary folder", "files"),
  main: { phrase: "calls the project's entry point", floor: "unit", ceiling: "e2e" },
  unresolved: { phrase: "calls what could not be resolved", floor: "unit", ceiling: "e2e" },
} as const satisfies Record<string, Meaning>;

export type Activity = keyof typeof ACTIVITIES;

export function meaningOf(activity: Activity): Meaning {
  return ACTIVITIES[activity];
}
