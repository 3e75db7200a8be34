import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const patchOutlived: QualityRule = {
  name: "patch-outlived",
  severity: "error",
  docs: `A patch ends before the test waits for a thread, future or task that started under it.

\`\`\`python
with patch("billing.rates.fetch", return_value=2):
    future = pool.submit(convert, 10)
assert future.result() == 20
\`\`\`

This is a race: the work may see the patch or the real code. A block that waits for anything after the start, such as an
event or the pool's shutdown, is not reported.

The fix moves the wait inside the patch. It is safe if only the wait moves, and unsafe if other code moves too.`,

  *check({ facts, paths }) {
    for (const { path, line, text, fix } of paths.flatMap(facts.lateWaitsIn)) {
      const message = `${code(text)} waits for work that started under a patch, but the patch has already ended.`;
      yield { path, line, about: text, fix, message };
    }
  },
};
