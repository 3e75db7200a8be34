import { groupBy } from "../../collections.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const privateImports: QualityRule = {
  name: "private-imports",
  severity: "warning",
  docs: `A test reaches into the private names of the project's code.

\`\`\`python
from billing.money import _round_down
\`\`\`

The test then breaks on a refactoring that no user would notice. Go through the public name that uses the private one,
or make it public.

In Python a name or a module is private if it starts with \`_\` and is not in \`__all__\`. In TypeScript it is an export
that starts with \`_\`, or a \`private\` member that is reached by \`as any\` or by brackets. The names of test helpers and
of libraries, and the targets of patches, are left alone. A name is reported once in each file.`,

  *check({ inspector, paths }) {
    for (const path of paths) {
      for (const [name, [first]] of groupBy(inspector.privateNamesIn(path), ({ text }) => text)) {
        const message = `${code(name)} is private. Test it through the public code that uses it.`;
        if (first) yield { path, line: first.line, about: name, isOncePerFile: true, message };
      }
    }
  },
};
