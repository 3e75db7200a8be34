import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const xdistGroupIgnored: QualityRule = {
  name: "xdist-group-ignored",
  severity: "warning",
  pytestOnly: true,
  docs: `A test has the mark \`xdist_group\`, but the project's \`--dist\` mode is not \`loadgroup\`, so the mark does nothing.

Tests that were meant to share a worker are spread over several. Run pytest with \`--dist loadgroup\`, or drop the mark.

The modes are read from \`addopts\` and from the commands in CI, tox, nox, Makefiles and scripts; \`-n\` alone means \`load\`.
Nothing is reported if one of them is \`loadgroup\`, or if no parallel run is found. A file is reported once.`,

  *check({ inspector: { pytest }, paths }) {
    const marks = paths.flatMap((path) => pytest?.groupMarksIn(path).slice(0, 1) ?? []);
    const modes = marks.length > 0 ? pytest?.distModes() : undefined;
    const [chosen] = modes ?? [];
    if (!chosen || modes?.has("loadgroup")) return;
    const [mode, file] = chosen;
    const message =
      `\`xdist_group\` does nothing under ${code(`--dist ${mode}`)}, which ${code(file)} chooses. ` +
      "Use `--dist loadgroup`.";
    for (const mark of marks) yield { ...mark, isOncePerFile: true, message };
  },
};
