/** All possible values of each variable, as in a build matrix. */
export type ScriptVariables = ReadonlyMap<string, readonly string[]>;

/** A target, a script, a session, an environment or a step: a unit of commands that can be started. */
export interface ScriptTask {
  readonly name: string;
  /** Shell texts. Each one starts in `folder`. */
  readonly commands: readonly string[];
  /** Relative to the file's folder. It may contain variables. */
  readonly folder?: string | undefined;
  readonly variables?: ScriptVariables;
  /** The tasks of the same file that run with it. */
  readonly needs?: readonly string[];
  /** The reusable workflow or action that it calls, and with which inputs. */
  readonly calls?: { readonly path: string; readonly inputs: ScriptVariables };
  /** It runs when the task runner is given no task name. */
  readonly byDefault?: boolean;
  /** Its own name in one of its commands means something else, as in `"build": "bun build src"`. */
  readonly neverRecursive?: boolean;
}

/** The strings in a value, or in a list of values. */
export function stringsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(stringsOf);
  return typeof value === "string" || typeof value === "number" ? [String(value)] : [];
}

/** The command line for a list of arguments. */
export function commandLine(words: readonly string[]): string {
  return words.length === 1 ? words.join("") : words.map((word) => (/\s/.test(word) ? `"${word}"` : word)).join(" ");
}
