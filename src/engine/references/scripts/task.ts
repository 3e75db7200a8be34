/** Each variable with all the values that it may have, as in a build matrix. */
export type Variables = ReadonlyMap<string, readonly string[]>;

/** A target, a script, a session, an environment or a step: commands that can be started as one. */
export interface Task {
  readonly name: string;
  /** Shell texts. Each starts afresh in `folder`. */
  readonly commands: readonly string[];
  /** Relative to the file's folder, and possibly with variables. */
  readonly folder?: string | undefined;
  readonly variables?: Variables;
  /** The tasks of the same file that run with it. */
  readonly needs?: readonly string[];
  /** The reusable workflow or action that it calls, and with which inputs. */
  readonly calls?: { readonly path: string; readonly inputs: Variables };
  /** It runs when its tool is given no name. */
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
