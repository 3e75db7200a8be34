import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const unconfiguredAsyncMock: QualityRule = {
  name: "unconfigured-async-mock",
  severity: "error",
  docs: `The result of an awaited mock decides something, and was never set.

\`\`\`python
guard = AsyncMock()
await delete_order(guard, 7)  # which asks \`if await guard.allows(…)\`
\`\`\`

An \`AsyncMock\` then gives another mock, which is true, so every permission is granted by accident. A bare \`vi.fn()\` or
\`jest.fn()\` gives \`undefined\`. Set \`return_value\`, or call \`mockResolvedValue\`.

The mock is followed into the project's functions that the test calls. A result that is dropped is left alone, and so
is a call that a branch or an early \`return\` may keep the test from reaching.`,

  *check({ inspector, tests }) {
    for (const { path, line, text, fault, origin } of tests.flatMap(inspector.awaitedMocksOf)) {
      if (fault !== "unset") continue;
      const where = origin ? ` in ${code(`${origin.path}:${origin.line}`)}` : "";
      const message = `The result of ${code(text)} decides something${where}, but the mock was given none.`;
      yield { path, line, about: text, message };
    }
  },
};
