import type { Edit } from "../../../engine/tree/edits.js";
import { folderOf, nameOf } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import { namedRequestsIn, requestingParameters } from "../discovery/requests.js";
import type { Request } from "../discovery/setup.js";
import type { Module, ModuleNode } from "../resolve/program.js";
import { mentionsIn } from "../semantics/mentions.js";
import type { Needs } from "../semantics/needs.js";
import { outlineOf } from "../semantics/outline.js";
import { isLongLived } from "../state/mutability.js";
import { usesOf } from "../state/writes.js";
import { BUILTINS } from "../syntax/builtins.js";
import { stringValue } from "../syntax/expressions.js";
import { wordsIn } from "../syntax/names.js";
import { textOf } from "../syntax/source.js";
import { type ModulePart, namesOfPart } from "./module-part.js";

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
 * built-in or a fixture that another part needs.
 */
export function resolveNameClashes(needs: Needs, parts: readonly ModulePart[]): PartNames[] {
  if (parts.length === 1 && parts[0]?.flattened.size === 0)
    return [{ renamed: new Map(), dropped: new Set(), functions: new Map() }];
  const taken = new Map<string, string | undefined>();
  const outer = parts.map((part) => namesFromOutside(needs, part));
  const isUsed = (name: string) => taken.has(name) || parts.some(({ module }) => wordsIn(module.source.root).has(name));

  return parts.map((part, index) => {
    const partNames = {
      renamed: new Map<string, string>(),
      dropped: new Set<string>(),
      functions: new Map<PythonTest, string>(),
    };
    const classes = part.tests.filter((test) => !part.flattened.has(test)).flatMap(({ names }) => names.slice(0, 1));
    const tests = new Set(classes);
    for (const name of new Set([...namesOfPart(part), ...classes])) {
      if (name === "pytestmark") continue;
      const key = tests.has(name) ? undefined : definitionKey(needs, part.module, name);
      const hides = outer.some((names, other) => other !== index && names.has(name));
      if (key !== undefined && taken.get(name) === key) partNames.dropped.add(name);
      else if (!taken.has(name) && !hides) taken.set(name, key);
      else partNames.renamed.set(name, unusedName(name, topicsOf(part), isUsed));
      const newName = partNames.renamed.get(name);
      if (newName) taken.set(newName, undefined);
    }
    for (const test of part.flattened) {
      const [container = "", method = ""] = test.names;
      const topic = container.replace(/^Tests?|Tests?$/, "").replace(/(?<=[a-z\d])(?=[A-Z])/g, "_");
      const name = taken.has(method) ? unusedName(method, [topic, ...topicsOf(part)], isUsed) : method;
      partNames.functions.set(test, name);
      taken.set(name, undefined);
    }
    return partNames;
  });
}

/** Equal for two definitions that can be merged into one. Undefined for mutable state, which is never merged. */
function definitionKey(
  needs: Needs,
  module: Module,
  name: string,
  requesting: readonly string[] = [],
): string | undefined {
  const { digests, stateOf, session, program } = needs.analysis;
  const filled = digests.global(module, name);
  const fixture = session.fixturesOf(module).get(name);
  const isOwnState = [...digests.reach(filled)].some(
    (variable) => variable.module === module && stateOf(variable) !== "none",
  );
  if (isOwnState || (fixture?.code.module === module && isLongLived(program, fixture))) return undefined;
  const requested = (fixture ? requestingParameters(fixture.code) : [])
    .map(({ text }) => text)
    .filter((other) => other !== name && !requesting.includes(other) && session.fixturesOf(module).has(other))
    .map((other) => definitionKey(needs, module, other, [...requesting, name]));
  const isGuarded = outlineOf(module.source)
    .writers.get(name)
    ?.every(({ kind, node }) => kind === "imports" && node.type === "if_statement");
  return requested.includes(undefined) ? undefined : [digests.digest(filled), isGuarded, ...requested].join();
}

/** The built-ins that the part uses, and the fixtures that it gets from other files. */
function namesFromOutside({ analysis }: Needs, part: ModulePart): Set<string> {
  const { source } = part.module;
  const own = new Set(namesOfPart(part));
  const builtins = mentionsIn(source.root).globals.filter(
    ({ text }) => BUILTINS.has(text) && !source.scope.bindings.has(text),
  );
  const fixtures = part.tests.flatMap((test) => {
    const setup = analysis.setupOf(test);
    return [...setup.foreign, ...[...setup.fixtures.keys()].filter(({ owner }) => !owner).map(({ name }) => name)];
  });
  return new Set([...builtins.map(({ text }) => text), ...fixtures].filter((name) => !own.has(name)));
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
    const words = topic
      .toLowerCase()
      .split(/[^\p{L}\d]+/u)
      .filter(Boolean);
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
export function renameEdits({ analysis }: Needs, { module, tests }: ModulePart, { renamed }: PartNames): Edit[] {
  if (renamed.size === 0) return [];
  const { source } = module;
  const variables = mentionsIn(source.root).globals.flatMap((node): Edit[] => {
    const name = renamed.get(node.text);
    const entry = source.importAt.get(node);
    return name ? [{ ...node, text: entry && !entry.aliased ? `${node.text} as ${name}` : name }] : [];
  });
  const requesters = tests.flatMap((test): (readonly [ModuleNode, readonly Request[]])[] => {
    const { parameters, fixtures } = analysis.setupOf(test);
    return [[test.code, parameters], ...[...fixtures].map(([{ code }, requests]) => [code, requests] as const)];
  });
  const parameters = requesters.flatMap(([code, requests]) =>
    (code.module === module ? requestingParameters(code) : []).flatMap((parameter, index) => {
      const fixture = requests[index]?.fixture;
      const text =
        fixture?.provider === module &&
        !fixture.owner &&
        fixture.name === fixture.variable &&
        renamed.get(fixture.name);
      const uses = text ? [...(parameter.scope?.bindings.get(parameter.text) ?? []), ...usesOf(parameter)] : [];
      return uses.map(({ start, end }) => ({ start, end, text: text || "" }));
    }),
  );
  const strings = namedRequestsIn(source.root).strings.flatMap((string): Edit[] => {
    const name = stringValue(string) ?? "";
    const newName = analysis.session.fixturesOf(module).get(name)?.variable === name && renamed.get(name);
    return newName ? [{ ...string, text: textOf(source, string).replace(name, newName) }] : [];
  });
  return [...variables, ...parameters, ...strings];
}
