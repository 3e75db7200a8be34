import { uniqueBy } from "../../collections.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const privateImports: QualityRule = {
  name: "private-imports",
  severity: "warning",
  docs: `A test uses the private names of the project's code.

\`\`\`python
from billing.money import _round_down
\`\`\`

The test then breaks on a refactoring that no user would notice. Test the public code that uses the private name,
or make the name public.

In Python a name or a module is private if it starts with \`_\` and is not in \`__all__\`. In TypeScript it is an export
that starts with \`_\`, or a \`private\` member that is accessed with \`as any\` or brackets. The names of test helpers and
of libraries, and the targets of patches, are not reported. A name is reported once in each file.`,

  *check({ facts, paths }) {
    const uses = paths.flatMap((path) => uniqueBy(facts.privateNamesIn(path), ({ text }) => text));
    for (const { path, line, text } of uses) {
      const message = `${code(text)} is private. Test it through the public code that uses it.`;
      yield { path, line, about: text, isOncePerFile: true, message };
    }
  },
};
