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
import { textOf } from "../syntax/source.js";
import { namesOfPiece, type Piece } from "./piece.js";

/** What becomes of a piece's names in its new file. */
export interface Naming {
  readonly renamed: ReadonlyMap<string, string>;
  /** Names that an earlier piece already defines in just the same way. */
  readonly dropped: ReadonlySet<string>;
  /** The function that each flattened method becomes. */
  readonly functions: ReadonlyMap<PythonTest, string>;
}

/** Keeps the names of pieces that share a file apart. The host keeps its own, unless one hides what a guest needs. */
export function settleNames(needs: Needs, pieces: readonly Piece[]): Naming[] {
  if (pieces.length === 1 && pieces[0]?.flattened.size === 0)
    return [{ renamed: new Map(), dropped: new Set(), functions: new Map() }];
  const taken = new Map<string, string | undefined>();
  const outer = pieces.map((piece) => namesFromOutside(needs, piece));
  const isUsed = (name: string) =>
    taken.has(name) || pieces.some(({ module }) => new RegExp(`\\b${name}\\b`).test(module.source.text));

  return pieces.map((piece, index) => {
    const naming = {
      renamed: new Map<string, string>(),
      dropped: new Set<string>(),
      functions: new Map<PythonTest, string>(),
    };
    const classes = piece.tests.filter((test) => !piece.flattened.has(test)).flatMap(({ names }) => names.slice(0, 1));
    const tests = new Set(classes);
    for (const name of new Set([...namesOfPiece(piece), ...classes])) {
      if (name === "pytestmark") continue;
      const identity = tests.has(name) ? undefined : identityOf(needs, piece.module, name);
      const hides = outer.some((names, other) => other !== index && names.has(name));
      if (identity !== undefined && taken.get(name) === identity) naming.dropped.add(name);
      else if (!taken.has(name) && !hides) taken.set(name, identity);
      else naming.renamed.set(name, freshName(name, topicsOf(piece), isUsed));
      const fresh = naming.renamed.get(name);
      if (fresh) taken.set(fresh, undefined);
    }
    for (const test of piece.flattened) {
      const [container = "", method = ""] = test.names;
      const topic = container.replace(/^Tests?|Tests?$/, "").replace(/(?<=[a-z\d])(?=[A-Z])/g, "_");
      const name = taken.has(method) ? freshName(method, [topic, ...topicsOf(piece)], isUsed) : method;
      naming.functions.set(test, name);
      taken.set(name, undefined);
    }
    return naming;
  });
}

/** Equal for two names that can stand once. Nothing for state, of which each piece keeps its own. */
function identityOf(needs: Needs, module: Module, name: string, asking: readonly string[] = []): string | undefined {
  const { digests, stateOf, session, program } = needs.analysis;
  const filled = digests.global(module, name);
  const fixture = session.fixturesOf(module).get(name);
  const isOwnState = [...digests.reach(filled)].some(
    (variable) => variable.module === module && stateOf(variable) !== "none",
  );
  if (isOwnState || (fixture?.code.module === module && isLongLived(program, fixture))) return undefined;
  const requested = (fixture ? requestingParameters(fixture.code) : [])
    .map(({ text }) => text)
    .filter((other) => other !== name && !asking.includes(other) && session.fixturesOf(module).has(other))
    .map((other) => identityOf(needs, module, other, [...asking, name]));
  const isGuarded = outlineOf(module.source)
    .writers.get(name)
    ?.every(({ kind, node }) => kind === "imports" && node.type === "if_statement");
  return requested.includes(undefined) ? undefined : [digests.digest(filled), isGuarded, ...requested].join();
}

/** The built-ins that the piece uses, and the fixtures that it gets from further out. */
function namesFromOutside({ analysis }: Needs, piece: Piece): Set<string> {
  const { source } = piece.module;
  const own = new Set(namesOfPiece(piece));
  const builtins = mentionsIn(source.root).globals.filter(
    ({ text }) => BUILTINS.has(text) && !source.scope.bindings.has(text),
  );
  const fixtures = piece.tests.flatMap((test) => {
    const setup = analysis.setupOf(test);
    return [...setup.foreign, ...[...setup.fixtures.keys()].filter(({ owner }) => !owner).map(({ name }) => name)];
  });
  return new Set([...builtins.map(({ text }) => text), ...fixtures].filter((name) => !own.has(name)));
}

/** Words that tell the piece from its neighbours: what its file was about, else its folder. */
function topicsOf({ module, to }: Piece): string[] {
  const topic = (path: string) => nameOf(path).replace(/^tests?_|(_tests?)?\.py$/g, "");
  const known = new Set([...topic(to).split("_"), "tests"]);
  const news = (name: string) => name.split("_").filter((word) => !known.has(word));
  return [topic(module.path), nameOf(folderOf(module.path))].map((name) => news(name).join("_")).filter(Boolean);
}

function freshName(name: string, topics: readonly string[], isUsed: (name: string) => boolean): string {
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

/** The edits that carry out the renames: of variables, and of the parameters and strings that ask for a renamed fixture. */
export function renameEdits({ analysis }: Needs, { module, tests }: Piece, { renamed }: Naming): Edit[] {
  if (renamed.size === 0) return [];
  const { source } = module;
  const variables = mentionsIn(source.root).globals.flatMap((node): Edit[] => {
    const name = renamed.get(node.text);
    const entry = source.importAt.get(node);
    return name ? [{ ...node, text: entry && !entry.aliased ? `${node.text} as ${name}` : name }] : [];
  });
  const askers = tests.flatMap((test): (readonly [ModuleNode, readonly Request[]])[] => {
    const { parameters, fixtures } = analysis.setupOf(test);
    return [[test.code, parameters], ...[...fixtures].map(([{ code }, requests]) => [code, requests] as const)];
  });
  const parameters = askers.flatMap(([code, requests]) =>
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
    const fresh = analysis.session.fixturesOf(module).get(name)?.variable === name && renamed.get(name);
    return fresh ? [{ ...string, text: textOf(source, string).replace(name, fresh) }] : [];
  });
  return [...variables, ...parameters, ...strings];
}
