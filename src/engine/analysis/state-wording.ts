import type { NamedState, SplitBlocker, StateKind } from "../facts/state.js";
import { code } from "../words.js";

/** `name` is already in backticks. */
const PHRASES: Readonly<Record<StateKind, (name: string, detail: string | undefined) => string>> = {
  variable: (name) => `the variable ${name}`,
  "production-variable": (name, path) => `the variable ${name}${path ? ` of ${code(path)}` : ""}`,
  fixture: (name, scope) => `the ${scope ? `${scope}-scoped ` : ""}fixture ${name}`,
  hook: (name) => `one call of ${name}`,
  statement: (name) => `what ${name} sets up`,
  "ordering-mark": (name) => `the order set by the mark ${name}`,
  "snapshot-name": () => "the name of their snapshots",
  focus: () => "a `.only`",
  path: (name) => name,
  port: (name) => `port ${name}`,
  database: () => "the database",
  environment: (name) => `the environment variable ${name}`,
  "environment-stub": (name) => `the stub of ${name}`,
  "dependency-override": (name) => `the override of ${name}`,
  global: (name) => name,
  "global-stub": (name) => `the stub of ${name}`,
  spy: (name) => `the spy on ${name}`,
  "replaced-property": (name) => `the replaced property ${name}`,
  "fake-timers": () => "the fake timers",
  "module-mock": () => "a module mock",
  "mock-result": (name) => `the return value of the mock ${name}`,
  "mock-calls": (name) => `the calls of the mock ${name}`,
  matcher: () => "a custom matcher",
  serializer: () => "a snapshot serializer",
  "working-folder": () => "the working folder",
};

/** A noun phrase: "the variable `CACHE`". */
export function describeState({ kind, name, detail }: NamedState): string {
  if (kind === "environment" && name === undefined) return "the environment";
  return PHRASES[kind](code(name ?? "…"), detail);
}

/** A clause about the tests: "their file has doctests". */
export function describeBlocker(blocker: SplitBlocker): string {
  switch (blocker.kind) {
    case "dynamic-names":
      return "their module's names are looked up at run time";
    case "statements-on-one-line":
      return "their file has two statements on one line";
    case "doctests":
      return "their file has doctests";
    case "data-folder":
      return "they share a data folder that is named after their file";
    case "import-effect":
      return `their file runs ${code(blocker.statement)} when it is imported`;
    case "refers-to-test":
      return `their code refers to ${code(blocker.name)}`;
  }
}
