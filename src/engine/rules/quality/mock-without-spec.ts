import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const mockWithoutSpec: QualityRule = {
  name: "mock-without-spec",
  severity: "off",
  docs: `A mock is tied to no real type.

It takes any call, also one that the real object would refuse, so a renamed method goes unnoticed. Use \`create_autospec\`
or \`spec=\`. In TypeScript, give \`vi.fn\` or \`jest.fn\` a type argument or an implementation, or put it where a type is
declared.`,

  *check({ inspector, paths }) {
    for (const { path, line, text, isLoose } of paths.flatMap(inspector.doublesIn)) {
      if (isLoose)
        yield { path, line, about: text, message: `${code(text)} is tied to no real type, so it takes any call.` };
    }
  },
};
