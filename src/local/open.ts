import { findConfig } from "../config/find.js";
import type { Config } from "../config/schema.js";
import { NoTestsError } from "../engine/errors.js";
import type { CheckReport } from "../engine/model/report.js";
import { commonFolder } from "../engine/tree/paths.js";
import { code, listed } from "../engine/words.js";
import { RUNNERS } from "../runners/all.js";
import type { ProjectLocation } from "../workspace/locate.js";
import { type OpenOptions, openWorkspace } from "../workspace/open.js";
import type { Workspace } from "../workspace/read.js";

/** A repository on this machine, with the config that applies to the requested paths. */
export interface Checkout extends Workspace, ProjectLocation {
  readonly config: Config;
  /** The file that the config came from. Undefined for the defaults. */
  readonly configPath: string | undefined;
}

export interface CheckoutOptions extends OpenOptions {
  /** Settings that override the project's config. */
  readonly config?: Partial<Config> | undefined;
}

export async function openCheckout(paths: readonly string[], options: CheckoutOptions = {}): Promise<Checkout> {
  const workspace = await openWorkspace(paths, options);
  const asFile = (path: string) => (workspace.tree.has(path) ? path : `${path}/`);
  const { config, path } = await findConfig(workspace.tree, commonFolder(workspace.scope?.map(asFile) ?? []));
  const overrides = Object.entries(options.config ?? {}).filter(([, value]) => value !== undefined);
  return { ...workspace, config: { ...config, ...Object.fromEntries(overrides) }, configPath: path };
}

/** Paths with no tests are probably a mistake, so they are an error and not a clean result. */
export function requireTestsInScope({ scope }: Checkout, report: Pick<CheckReport, "tests" | "findings">): void {
  if (scope && report.tests.length + report.findings.length === 0) throw noTestsIn(scope);
}

export const noTestsIn = (scope: Checkout["scope"]) => new NoTestsError(scope && listed(scope.map(code)), RUNNERS);
