import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const unconfiguredAsyncMock: QualityRule = {
  name: "unconfigured-async-mock",
  severity: "error",
  docs: `The result of an awaited mock is used as a condition, but was never set.

\`\`\`python
guard = AsyncMock()
await delete_order(guard, 7)  # which runs \`if await guard.allows(…)\`
\`\`\`

An \`AsyncMock\` then returns another mock, which is truthy, so every permission is granted by accident. In TypeScript, a
bare \`fn()\` mock returns \`undefined\`. Set \`return_value\`, or call \`mockResolvedValue\`.

The mock is followed into the project's functions that the test calls. An unused result is not reported. Neither is a
call that the test may not reach because of a branch or an early \`return\`.`,

  *check({ facts, tests }) {
    for (const { path, line, text, problem, origin } of tests.flatMap(facts.awaitedMocksOf)) {
      if (problem !== "unset") continue;
      const where = origin ? ` in ${code(`${origin.path}:${origin.line}`)}` : "";
      const message = `The result of ${code(text)} is used as a condition${where}, but the mock has no result set.`;
      yield { path, line, about: text, message };
    }
  },
};
