import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { explain } from "../engine/explain.js";
import type { ExplainReport } from "../engine/model/explanation.js";
import { CODE_EXTENSION } from "../engine/tree/paths.js";
import { LANGUAGES } from "../languages/all.js";
import { type CheckoutOptions, openCheckout } from "./open.js";

/** Explains a file, a folder, a test by its id (`path::name`), or the tests that have a name. */
export async function explainTarget(target: string, options: CheckoutOptions = {}): Promise<ExplainReport> {
  const { path, name } = parseTarget(target, options.cwd ?? process.cwd());
  const { tree, config, scope } = await openCheckout([path], options);
  return explain(tree, LANGUAGES, config, { scope, name });
}

function parseTarget(target: string, cwd: string): { path: string; name?: string } {
  const [path = "", ...names] = target.split("::");
  const isPath = path === "" || /[/\\]/.test(path) || CODE_EXTENSION.test(path) || existsSync(resolve(cwd, path));
  if (!isPath) return { path: ".", name: target };
  return names.length > 0 ? { path, name: names.join("::") } : { path };
}
