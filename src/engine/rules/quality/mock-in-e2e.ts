import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";
import { isInTier } from "../tiers.js";

export const mockInE2e: QualityRule = {
  name: "mock-in-e2e",
  severity: "off",
  docs: `A file in the e2e tier creates a mock or patches something.

An e2e test should show that the real parts work together. Use the real part, or move the test to integration.`,

  *check({ suite, facts, files, paths }) {
    for (const { path, line, text } of paths.filter(isInTier("e2e", files, suite.layout)).flatMap(facts.mocksIn)) {
      yield { path, line, about: text, message: `${code(text)} replaces a real part in an e2e test.` };
    }
  },
};
