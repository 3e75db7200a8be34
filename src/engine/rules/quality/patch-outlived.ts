import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const patchOutlived: QualityRule = {
  name: "patch-outlived",
  severity: "error",
  docs: `A patch ends before the thread, future or task that was started under it is waited for.

\`\`\`python
with patch("billing.rates.fetch", return_value=2):
    future = pool.submit(convert, 10)
assert future.result() == 20
\`\`\`

Whether the work sees the patch or the real thing is then a race. A block that waits for anything after the start, such
as an event or the pool's own end, is left alone.

The fix moves the wait inside the patch. It is safe if nothing but the wait comes under the patch that way, and unsafe
if other code does.`,

  *check({ inspector, paths }) {
    for (const { path, line, text, fix } of paths.flatMap(inspector.outlivedPatchesIn)) {
      const message = `${code(text)} waits for work that was started under a patch, and the patch has ended by now.`;
      yield { path, line, about: text, fix, message };
    }
  },
};
