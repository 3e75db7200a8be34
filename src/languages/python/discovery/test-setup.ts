import { memoize } from "../../../engine/collections.js";
import { membersOf } from "../resolve/classes.js";
import type { ModuleNode } from "../resolve/program.js";
import { definitionBoundBy } from "../syntax/definitions.js";
import { stringValue } from "../syntax/expressions.js";
import type { PythonTest } from "./cases.js";
import type { Fixture } from "./fixtures.js";
import { marksOf } from "./marks.js";
import { namedRequestsIn, parametrizedNames, requestingParameters } from "./requests.js";
import { resolveFixture, type Session } from "./session.js";

/** The code that pytest runs around one test. */
export interface Cast {
  /** Asked for by the test, by its marks or by other fixtures, and autouse ones. */
  readonly fixtures: readonly Fixture[];
  /** `setUp`, `teardown_method` and their kin, of its classes and its module. */
  readonly hooks: readonly ModuleNode[];
  /** The project's fixture that a parameter of the test or of a fixture stands for. */
  fixtureFor(name: string, asker?: Fixture): Fixture | undefined;
  /** A method of its class. */
  method(name: string): ModuleNode | undefined;
}

const HOOK = /^_?(async|pre_|post_)?(set_?up|tear_?down)(_?(method|function|class|module|testdata))?$/i;

export function casts(session: Session): (test: PythonTest) => Cast {
  const { program } = session;
  const hooksAmong = (members: Iterable<readonly [string, ModuleNode]>) =>
    [...members].flatMap(([name, binding]) => (HOOK.test(name) && definitionAt(binding)) || []);
  const moduleHooks = memoize((module: PythonTest["module"]) =>
    hooksAmong(
      [...module.source.scope.bindings].flatMap(([name, [node]]) => (node ? [[name, { module, node }] as const] : [])),
    ),
  );
  const members = memoize(membersOf);
  // An overridden hook is mostly still run, through `super()`.
  const classHooks = memoize(({ classes }: PythonTest["classes"][number]) =>
    classes.flatMap((owner) => hooksAmong(membersOf({ classes: [owner] }))),
  );

  return memoize((test: PythonTest): Cast => {
    const providers = session.providersOf(test);
    const marks = marksOf(program, test);
    const given = parametrizedNames(marks);
    const fixtureFor = (name: string, asker?: Fixture) =>
      given.has(name) ? undefined : resolveFixture(providers, name, asker);
    const names = [
      ...requestingParameters(test.code).map(({ text }) => text),
      ...marks.flatMap(({ node }) => namedRequestsIn(node).strings.flatMap((name) => stringValue(name) ?? [])),
      ...providers.flatMap((provided) => [...provided.values()].flatMap(({ name, autouse }) => (autouse ? name : []))),
      ...program.files.settings.usefixtures,
    ];
    const fixtures = new Set(names.flatMap((name) => fixtureFor(name) ?? []));
    for (const asker of fixtures) {
      const asked = requestingParameters(asker.code).flatMap(({ text }) => fixtureFor(text, asker) ?? []);
      for (const fixture of asked) fixtures.add(fixture);
    }
    const owner = test.classes.at(-1);
    return {
      fixtures: [...fixtures],
      hooks: [...test.classes.flatMap(classHooks), ...moduleHooks(test.module)],
      fixtureFor,
      method: (name) => definitionAt(owner && members(owner).get(name)),
    };
  });
}

/** The `def` that a binding names. */
export function definitionAt(binding: ModuleNode | undefined): ModuleNode | undefined {
  const node = definitionBoundBy(binding?.node);
  return binding && node?.type === "function_definition" ? { module: binding.module, node } : undefined;
}
