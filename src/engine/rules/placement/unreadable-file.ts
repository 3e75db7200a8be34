import type { PlacementRule } from "../rule.js";

export const unreadableFile: PlacementRule = {
  name: "unreadable-file",
  severity: "error",
  docs: `A test file cannot be parsed, or exceeds a limit.

The file is skipped, and its tests are not counted. The finding gives the line where reading stopped.`,

  check: ({ suite, limits }) =>
    suite.unreadable
      .filter(({ path }) => limits.scope.has(path))
      .map(({ path, line, message }) => ({ path, line, message: `This file is skipped: ${message}.` })),
};
