import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const mockWithoutSpec: QualityRule = {
  name: "mock-without-spec",
  severity: "off",
  docs: `A mock is not tied to a real type.

It accepts any call, even one that the real object would reject, so a renamed method goes unnoticed. Use
\`create_autospec\` or \`spec=\`. In TypeScript, give \`fn()\` a type argument or an implementation, or put it where a type
is declared.`,

  *check({ facts, paths }) {
    for (const { path, line, text, lacksSpec } of paths.flatMap(facts.mocksIn)) {
      if (lacksSpec)
        yield { path, line, about: text, message: `${code(text)} is not tied to a real type, so it accepts any call.` };
    }
  },
};
