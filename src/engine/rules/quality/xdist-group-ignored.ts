import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const xdistGroupIgnored: QualityRule = {
  name: "xdist-group-ignored",
  severity: "warning",
  runners: ["pytest"],
  docs: `A test has the mark \`xdist_group\`, but the project's \`--dist\` mode is not \`loadgroup\`, so the mark does nothing.

Tests that should share a worker are spread over several. Run pytest with \`--dist loadgroup\`, or drop the mark.

The modes are read from \`addopts\` and from the commands in CI, tox, nox, Makefiles and scripts; \`-n\` alone means \`load\`.
Nothing is reported if one of them is \`loadgroup\`, or if no parallel run is found. A file is reported once.`,

  *check({ facts, paths }) {
    const marks = paths.flatMap((path) => facts.groupMarksIn(path).slice(0, 1));
    const runs = marks.length > 0 ? facts.parallelism().runs() : [];
    const run = runs.find(({ mode }) => mode === runs.at(-1)?.mode);
    if (!run || runs.some(({ mode }) => mode === "loadgroup")) return;
    const message =
      `\`xdist_group\` does nothing under ${code(`--dist ${run.mode}`)}, which ${code(run.path)} sets. ` +
      "Use `--dist loadgroup`.";
    for (const mark of marks) yield { ...mark, isOncePerFile: true, message };
  },
};
