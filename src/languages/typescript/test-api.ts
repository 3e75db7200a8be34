/** What a runner adds to the names that all runners share, such as `describe`, `it` and `beforeEach`. */
export interface TestApi {
  /** The modules from which tests import the runner's functions. */
  readonly modules: RegExp;
  /** Its further globals and exports, each with the shared name that the analysis uses for it. */
  readonly aliases: Readonly<Record<string, string>>;
}

const SHARED_GLOBALS = /^([fx]?(it|describe)|x?test|suite|(before|after)(Each|All)|expect)$/;

// A file is parsed once for all projects, so the names of all runners apply to every file.
const modules = new Set<RegExp>();
const aliases = new Map<string, string>();

/** Called for each runner when the language is created. */
export function registerTestApi(api: TestApi): void {
  modules.add(api.modules);
  for (const [name, shared] of Object.entries(api.aliases)) aliases.set(name, shared);
}

export function isRunnerModule(name: string): boolean {
  return [...modules].some((pattern) => pattern.test(name));
}

export function isRunnerGlobal(name: string): boolean {
  return SHARED_GLOBALS.test(name) || aliases.has(name);
}

export function sharedNameOf(name: string): string {
  return aliases.get(name) ?? name;
}
