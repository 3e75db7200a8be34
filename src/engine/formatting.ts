import { posix } from "node:path";
import { type Attempt, type Task, withResult } from "./attempt.js";

/** The attempt with its edited code formatted. If the formatter changes what a test means, its work is dropped. */
export async function withFormatting(task: Task, plain: Attempt): Promise<Attempt> {
  const { format } = task.options;
  if (!format) return plain;
  const { before, after, touched } = plain.outcome;
  const unedited = new Set([...touched].map((path) => before.tree.get(path)));
  const extensions = new Set(before.files.map(({ path }) => posix.extname(path)));
  const edited = [...touched].filter((path) => {
    const blob = after.tree.get(path);
    return blob && blob.size > 0 && !unedited.has(blob) && extensions.has(posix.extname(path));
  });
  if (edited.length === 0) return plain;
  const formatted = withResult(task, plain, await format(task.project, after.tree, edited));
  return formatted.objections.length === 0 ? formatted : plain;
}
