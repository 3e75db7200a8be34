import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";
import { isInTier } from "../tiers.js";

export const patchInUnit: QualityRule = {
  name: "patch-in-unit",
  severity: "off",
  docs: `A file in the unit tier patches something.

A patch depends on where and how the code imports its collaborators. Pass them in, and give the test a fake.
Setting an environment variable through \`monkeypatch\` or \`vi.stubEnv\` does not count.`,

  *check({ suite, facts, files, paths }) {
    const mocks = paths.filter(isInTier("unit", files, suite.layout)).flatMap(facts.mocksIn);
    for (const { path, line, text, kind } of mocks) {
      if (kind !== "patch") continue;
      yield { path, line, about: text, message: `${code(text)} patches in a unit test. Pass the collaborator in.` };
    }
  },
};
