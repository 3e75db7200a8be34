import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../engine/errors.js";
import type { Formatter } from "../engine/model/options.js";
import { relative } from "../engine/tree/paths.js";
import { type Blob, blobOf, sameContent, withChanges } from "../engine/tree/tree.js";
import { withCopy } from "./copy.js";
import { commandFor } from "./environment.js";
import type { RunEnvironment } from "./run-tests.js";
import { runCommand, withOutput } from "./shell.js";

/** Keeps a command line well below every system's limit. */
const FILES_PER_CALL = 500;

/** Runs `formatCommand` in a copy, where it finds the project's settings, and reads back only the given files. */
export function createFormatter({ origin, config, progress }: RunEnvironment): Formatter {
  return async (project, tree, paths) => {
    const line = commandFor(project, config.formatCommand);
    if (line === undefined || paths.length === 0) return tree;
    progress?.("Formatting the edited files");

    return withCopy(origin, project, tree, async ({ root, cwd, env }) => {
      for (let start = 0; start < paths.length; start += FILES_PER_CALL) {
        // The `./` keeps a name that starts with a dash from being read as an option.
        const args = paths.slice(start, start + FILES_PER_CALL).map((path) => `./${relative(project.root, path)}`);
        const result = await runCommand({ line, args, cwd, env, seconds: config.timeLimit });
        if (result.status === 0) continue;
        const failure = result.status === "timeout" ? "exceeded `timeLimit`" : `ended with status ${result.status}`;
        throw new UserError(withOutput(`The \`formatCommand\`, \`${line}\`, ${failure}.`, result));
      }

      const formatted = new Map<string, Blob>();
      for (const path of paths) {
        const file = join(root, path);
        if (!existsSync(file)) throw new UserError(`The \`formatCommand\`, \`${line}\`, removed \`${path}\`.`);
        const blob = blobOf(readFileSync(file), tree.get(path)?.mode);
        if (!sameContent(blob, tree.get(path))) formatted.set(path, blob);
      }
      return withChanges(tree, formatted);
    });
  };
}
