import type { PlacementRule } from "../rule.js";

export const unreadableFile: PlacementRule = {
  name: "unreadable-file",
  severity: "error",
  docs: `A test file does not parse, or is past a limit.

It is left alone, and none of its tests is counted. The finding names the line at which reading stopped.`,

  check: ({ suite, bounds }) =>
    suite.unreadable
      .filter(({ path }) => bounds.scope.has(path))
      .map(({ path, line, message }) => ({ path, line, message: `This file is left alone: ${message}.` })),
};
