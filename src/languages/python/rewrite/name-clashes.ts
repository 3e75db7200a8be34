import type { Edit } from "../../../engine/tree/edits.js";
import { folderOf, nameOf } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import { namedRequestsIn, requestingParameters } from "../discovery/requests.js";
import type { FixtureRequests } from "../discovery/setup.js";
import type { Module, ModuleNode } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { mentionsIn } from "../semantics/mentions.js";
import { topLevelOf } from "../semantics/top-level.js";
import { isLongLived } from "../state/mutability.js";
import { usesOf } from "../state/writes.js";
import { BUILTINS } from "../syntax/builtins.js";
import { stringValue } from "../syntax/expressions.js";
import { wordsIn } from "../syntax/names.js";
import { textOf } from "../syntax/source.js";
import { hasName, type ModulePart } from "./module-part.js";

/** How a part's names change in its new file. */
export interface PartNames {
  readonly renamed: ReadonlyMap<string, string>;
  /** Names that an earlier part already defines in the same way. */
  readonly dropped: ReadonlySet<string>;
  /** The function that each flattened method becomes. */
  readonly functions: ReadonlyMap<PythonTest, string>;
}

/**
 * Renames what would clash between the parts of one file. The first part keeps its names, unless one would shadow a
 * built-in or a fixture that another part needs. Returns nothing if no name can change.
 */
export function resolveNameClashes(analysis: Analysis, parts: readonly ModulePart[]): [ModulePart, PartNames][] {
  if (parts.length === 1 && parts[0]?.flattened.size === 0) return [];
  const taken = new Map<string, string | undefined>();
  const outer = parts.map((part) => namesFromOutside(analysis, part));
  const isUsed = (name: string) => taken.has(name) || parts.some(({ module }) => wordsIn(module.source.root).has(name));
  const claim = (name: string) => {
    taken.set(name, undefined);
    return name;
  };

  return parts.map((part, index) => {
    const renamed = new Map<string, string>();
    const dropped = new Set<string>();
    const functions = new Map<PythonTest, string>();
    const classes = part.tests.filter((test) => !part.flattened.has(test)).flatMap(({ names }) => names.slice(0, 1));
    const tests = new Set(classes);
    for (const name of new Set([...namesOfPart(part), ...classes])) {
      if (name === "pytestmark") continue;
      const key = tests.has(name) ? undefined : definitionKey(analysis, part.module, name);
      const hides = outer.some((names, other) => other !== index && names.has(name));
      if (key !== undefined && taken.get(name) === key) dropped.add(name);
      else if (!taken.has(name) && !hides) taken.set(name, key);
      else renamed.set(name, claim(unusedName(name, topicsOf(part), isUsed)));
    }
    for (const test of part.flattened) {
      const [container = "", method = ""] = test.names;
      const topic = container.replace(/^Tests?|Tests?$/, "").replace(/(?<=[a-z\d])(?=[A-Z])/g, "_");
      const name = taken.has(method) ? unusedName(method, [topic, ...topicsOf(part)], isUsed) : method;
      functions.set(test, claim(name));
    }
    return [part, { renamed, dropped, functions }];
  });
}

/** Equal for two definitions that can be merged into one. Undefined for mutable state, which is never merged. */
function definitionKey(analysis: Analysis, module: Module, name: string, seen: string[] = []): string | undefined {
  const { digests, stateOf, session, program } = analysis;
  const resolved = digests.global(module, name);
  const fixture = session.fixturesOf(module).get(name);
  const isOwnState = [...digests.reach(resolved)].some(
    (variable) => variable.module === module && stateOf(variable) !== "none",
  );
  if (isOwnState || (fixture?.code.module === module && isLongLived(program, fixture))) return undefined;
  const requested = (fixture ? requestingParameters(fixture.code.node) : [])
    .map(({ text }) => text)
    .filter((other) => other !== name && !seen.includes(other) && session.fixturesOf(module).has(other))
    .map((other) => definitionKey(analysis, module, other, [...seen, name]));
  const isGuarded = topLevelOf(module.source)
    .writers.get(name)
    ?.every(({ kind, node }) => kind === "imports" && node.type === "if_statement");
  return requested.includes(undefined) ? undefined : [digests.digest(resolved), isGuarded, ...requested].join();
}

/** The built-ins that the part uses, and the fixtures that it gets from other files. */
function namesFromOutside(analysis: Analysis, part: ModulePart): Set<string> {
  const { source } = part.module;
  const own = new Set(namesOfPart(part));
  const globals = mentionsIn(source.root).globals.map(({ text }) => text);
  const builtins = globals.filter((name) => BUILTINS.has(name) && !source.scope.bindings.has(name));
  const fixtures = part.tests
    .map(analysis.setupOf)
    .flatMap(({ libraryFixtures, fixtures }) => [
      ...libraryFixtures,
      ...[...fixtures.keys()].flatMap(({ owner, name }) => (owner ? [] : name)),
    ]);
  return new Set([...builtins, ...fixtures].filter((name) => !own.has(name)));
}

function namesOfPart(part: ModulePart): string[] {
  return [...part.module.source.scope.bindings.keys()].filter((name) => hasName(part, name));
}

/** Suffixes for the part's renamed definitions: words from its old file name, then from its old folder. */
function topicsOf({ module, to }: ModulePart): string[] {
  const topic = (path: string) => nameOf(path).replace(/^tests?_|(_tests?)?\.py$/g, "");
  const known = new Set([...topic(to).split("_"), "tests"]);
  const newWords = (name: string) => name.split("_").filter((word) => !known.has(word));
  return [topic(module.path), nameOf(folderOf(module.path))].map((name) => newWords(name).join("_")).filter(Boolean);
}

function unusedName(name: string, topics: readonly string[], isUsed: (name: string) => boolean): string {
  const withSuffix = (topic: string): string => {
    const words = topic.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
    if (name === name.toUpperCase()) return [name, ...words].join("_").toUpperCase();
    if (!/^_*\p{Lu}/u.test(name)) return [name, ...words].join("_");
    return name + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  };
  for (let index = 0; ; index++) {
    const candidate = withSuffix(topics[index] ?? String(index - topics.length + 2));
    if (!isUsed(candidate)) return candidate;
  }
}

/** The edits that rename variables, and the parameters and strings that request a renamed fixture. */
export function renameEdits(analysis: Analysis, { module, tests }: ModulePart, { renamed }: PartNames): Edit[] {
  if (renamed.size === 0) return [];
  const { source } = module;
  const variables = mentionsIn(source.root).globals.flatMap((node): Edit[] => {
    const name = renamed.get(node.text);
    const entry = source.importAt.get(node);
    return name ? [{ ...node, text: entry && !entry.aliased ? `${node.text} as ${name}` : name }] : [];
  });
  const parameterEdits = (code: ModuleNode, { parameters }: FixtureRequests) =>
    (code.module === module ? requestingParameters(code.node) : []).flatMap((parameter, index): Edit[] => {
      const fixture = parameters[index]?.fixture;
      const isOwn = fixture?.provider === module && !fixture.owner && fixture.name === fixture.variable;
      const text = isOwn && renamed.get(fixture.name);
      if (!text) return [];
      const uses = [...(parameter.scope?.bindings.get(parameter.text) ?? []), ...usesOf(parameter)];
      return uses.map((use) => ({ ...use, text }));
    });
  const parameters = tests.flatMap((test) => {
    const setup = analysis.setupOf(test);
    return [[test, setup] as const, ...setup.fixtures].flatMap(([{ code }, requests]) =>
      parameterEdits(code, requests),
    );
  });
  const strings = namedRequestsIn(source.root).strings.flatMap((string): Edit[] => {
    const name = stringValue(string) ?? "";
    const newName = analysis.session.fixturesOf(module).get(name)?.variable === name && renamed.get(name);
    return newName ? [{ ...string, text: textOf(source, string).replace(name, newName) }] : [];
  });
  return [...variables, ...parameters, ...strings];
}
