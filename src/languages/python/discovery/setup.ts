import { memoize } from "../../../engine/collections.js";
import { type Lineage, membersOf } from "../resolve/classes.js";
import type { Module, ModuleNode } from "../resolve/program.js";
import type { Digests } from "../semantics/digests.js";
import { decorated, definitionBoundBy } from "../syntax/definitions.js";
import { stringValue } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import type { PythonTest } from "./cases.js";
import type { Fixture, Fixtures } from "./fixtures.js";
import { PLUGIN_SETTINGS, SELF_CONTAINED_FIXTURES } from "./known-fixtures.js";
import { asMark, decorationsOf, type Mark } from "./marks.js";
import {
  isIndirect,
  mayRequestByName,
  type NamedRequests,
  namedRequestsIn,
  namesRequestedIn,
  parametrizedNames,
  requestingParameters,
} from "./requests.js";
import { resolveFixture, type Session } from "./session.js";

/** A name that is asked for, and the project's fixture that answers, if one does. */
export interface Request {
  readonly name: string;
  readonly fixture: Fixture | undefined;
}

/** All that pytest sets up for one test. */
export interface Setup {
  readonly decorations: readonly ModuleNode[];
  readonly marks: readonly Mark[];
  /** Its parameters, in order. */
  readonly parameters: readonly Request[];
  /** In the order in which they are set up. */
  readonly autouse: readonly Fixture[];
  /** Fixtures that its code names in a string. */
  readonly quoted: readonly Fixture[];
  /** Fixtures that the settings, a plugin or a `params` list ask for, so that they have to keep their names. */
  readonly named: readonly Fixture[];
  /** Fixtures that it might get: any for a computed name, and for a library's fixture those that nothing else asks for. */
  readonly optional: readonly Fixture[];
  /** Every fixture above and every one that they ask for, each with its own parameters. */
  readonly fixtures: ReadonlyMap<Fixture, readonly Request[]>;
  /** The names that pytest or a library has to answer. */
  readonly foreign: ReadonlySet<string>;
}

export function setups(session: Session, digests: Digests): (test: PythonTest) => Setup {
  const { program } = session;
  const isUnrequested = ({ name, provider }: Fixture, test: Module) =>
    provider === test ? !namesRequestedIn(provider.source).has(name) : session.unrequestedFixtures().has(name);

  const mayRequest = ({ source }: Module) => mayRequestByName(source);
  const importsTestCode = memoize(({ path, source }: Module) =>
    source.imports.some((entry) => {
      const found = program.paths.find(entry, path);
      return found && program.files.isTestSideModule(found.path);
    }),
  );
  /** What the code asks for by name, itself or through what it calls. */
  const requestsFrom = memoize((module: Module) =>
    memoize((node: Node): NamedRequests[] => {
      if (!mayRequest(module) && !importsTestCode(module)) return [];
      const reach = module.isTestSide ? digests.reach(digests.callable({ module, node })) : [];
      const reached = [{ module, node }, ...[...reach].flatMap(({ parts }) => parts)];
      return reached.filter((part) => mayRequest(part.module)).map((part) => namedRequestsIn(part.node));
    }),
  );

  return memoize((test: PythonTest): Setup => {
    const providers = session.providersOf(test);
    const decorations = decorationsOf(program, test);
    const marks = decorations.flatMap((decoration) => asMark(program, decoration) ?? []);
    const given = parametrizedNames(marks);
    const fixtures = new Map<Fixture, readonly Request[]>();
    const [quoted, named, optional] = [new Set<Fixture>(), new Set<Fixture>(), new Set<Fixture>()];
    const foreign = new Set<string>();

    function request(name: string, asker?: Fixture): Request {
      const fixture = given.has(name) ? undefined : resolveFixture(providers, name, asker);
      if (!fixture && !given.has(name)) foreign.add(name);
      if (fixture && !fixtures.has(fixture)) {
        fixtures.set(fixture, []);
        fixtures.set(
          fixture,
          requestingParameters(fixture.code).map(({ text }) => request(text, fixture)),
        );
        requestNamedIn({ ...fixture.code, node: decorated(fixture.code.node) }, fixture);
      }
      return { name, fixture };
    }

    function requestByName(name: string, into = named, asker?: Fixture): void {
      const { fixture } = request(name, asker);
      if (fixture) into.add(fixture);
    }

    function requestNamedIn(code: ModuleNode, asker?: Fixture): void {
      for (const { strings, choices, computed } of requestsFrom(code.module)(code.node)) {
        for (const string of strings) requestByName(stringValue(string) ?? "", quoted, asker);
        for (const name of choices) requestByName(name, named, asker);
        if (computed || (choices.length > 0 && marks.some(isIndirect)))
          for (const { name } of visible(providers)) requestByName(name, optional);
      }
    }

    const autouse = autouseNames(providers).flatMap((name) => request(name).fixture ?? []);
    const parameters = requestingParameters(test.code).map(({ text }) => request(text));
    for (const code of [test.code, ...decorations, ...helperMethodsOf(test)]) requestNamedIn(code);
    for (const name of program.files.settings.usefixtures) requestByName(name);
    const usesLibrary = [...foreign].some((name) => !SELF_CONTAINED_FIXTURES.has(name));
    for (const fixture of visible(providers)) {
      if (PLUGIN_SETTINGS.has(fixture.name)) requestByName(fixture.name);
      else if (usesLibrary && isUnrequested(fixture, test.module)) requestByName(fixture.name, optional);
    }
    return {
      decorations,
      marks,
      parameters,
      autouse,
      quoted: [...quoted],
      named: [...named],
      optional: [...optional],
      fixtures,
      foreign,
    };
  });
}

function helperMethodsOf({ classes }: PythonTest): ModuleNode[] {
  return classes.flatMap(ownHelpers);
}

const ownHelpers = memoize(
  (owner: Lineage): ModuleNode[] =>
    [...membersOf(owner)].flatMap(([name, { module, node }]) => {
      const method = name.startsWith("test") ? undefined : definitionBoundBy(node);
      return method?.type === "function_definition" && decorated(method) === method ? { module, node: method } : [];
    }),
  new WeakMap(),
);

function visible(providers: readonly Fixtures[]): Fixture[] {
  return providers.flatMap((fixtures) => [...fixtures.values()]);
}

/** From the furthest provider to the closest, and within one by the alphabet, as `dir()` lists them. */
function autouseNames(providers: readonly Fixtures[]): string[] {
  const ofOne = (fixtures: Fixtures) =>
    [...fixtures.values()]
      .filter(({ autouse }) => autouse)
      .sort((a, b) => (a.variable < b.variable ? -1 : 1))
      .map(({ name }) => name);
  return [...new Set(providers.toReversed().flatMap(ofOne))];
}
