import { type Lineage, membersOf } from "../resolve/classes.js";
import type { Module, ModuleNode, Program } from "../resolve/program.js";
import { decoratorsOf, definitionBoundBy } from "../syntax/definitions.js";
import { assignedValue, keywordArgument, stringValue } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";

export interface Fixture {
  /** The name by which it is requested. */
  readonly name: string;
  /** Its `def`, or the call that creates it. */
  readonly code: ModuleNode;
  /** The module in which pytest finds it (possibly as an import), and its variable name in that module or class. */
  readonly provider: Module;
  readonly variable: string;
  /** The test class that it belongs to, if any. */
  readonly owner: Lineage | undefined;
  readonly autouse: boolean;
  /** `dynamic` if the scope is computed at run time. */
  readonly scope: "function" | "class" | "module" | "package" | "session" | "dynamic";
}

export type Fixtures = ReadonlyMap<string, Fixture>;

/**
 * The fixture that a name means among these providers, closest first. A fixture that requests its own name gets the one
 * that it overrides. Undefined for a fixture of pytest or a library.
 */
export function resolveFixture(providers: readonly Fixtures[], name: string, requester?: Fixture): Fixture | undefined {
  const start = requester?.name === name ? providers.findIndex((fixtures) => fixtures.get(name) === requester) + 1 : 0;
  return providers.find((fixtures, index) => index >= start && fixtures.has(name))?.get(name);
}

/** The `pytest.fixture` or `pytest.fixture(…)` that makes this definition or value a fixture. */
export function fixtureCall(program: Program, { module, node }: ModuleNode): Node | undefined {
  const candidates = node.type === "call" ? [child(node, "function")] : decoratorsOf(node);
  for (const candidate of candidates) {
    const target = program.resolve(module, candidate?.type === "call" ? child(candidate, "function") : candidate);
    if (target?.kind === "external" && /(\.|yield_|trio_|async_)fixture$/.test(target.name)) return candidate;
    const alias = target?.kind === "symbol" ? assignedValue(target.binding) : undefined;
    const aliased = alias?.type === "call" ? child(alias, "function") : alias;
    if (target?.kind === "symbol" && /\.fixture$/.test(program.externalName(target.module, aliased))) return alias;
  }
  return undefined;
}

export function fixturesOfModule(program: Program, provider: Module): Fixtures {
  const starred = program.stars(provider).flatMap(({ names }) => [...names]);
  return byName(
    [...new Set([...starred, ...provider.source.scope.bindings.keys()])].flatMap((variable) => {
      const target = program.member(provider, variable);
      if (target?.kind !== "symbol") return [];
      return fixtureAt(
        program,
        { module: target.module, node: target.binding },
        { provider, variable, owner: undefined },
      );
    }),
  );
}

export function fixturesOfClass(program: Program, provider: Module, owner: Lineage): Fixtures {
  const members = [...membersOf(owner)];
  return byName(members.flatMap(([variable, binding]) => fixtureAt(program, binding, { provider, variable, owner })));
}

function fixtureAt(
  program: Program,
  binding: ModuleNode,
  place: Pick<Fixture, "provider" | "variable" | "owner">,
): Fixture[] {
  const node = definitionBoundBy(binding.node) ?? assignedValue(binding.node);
  const code = node && { module: binding.module, node };
  const call = code && fixtureCall(program, code);
  if (!code || !call) return [];
  const [autouse, scope] = [keywordArgument(call, "autouse"), keywordArgument(call, "scope")];
  const scopes = ["function", "class", "module", "package", "session"] as const;
  return [
    {
      ...place,
      code,
      name: stringValue(keywordArgument(call, "name")) ?? place.variable,
      autouse: autouse !== undefined && autouse.type !== "false",
      scope: scope ? (scopes.find((known) => known === stringValue(scope)) ?? "dynamic") : "function",
    },
  ];
}

function byName(fixtures: readonly Fixture[]): Fixtures {
  return new Map(fixtures.map((fixture) => [fixture.name, fixture]));
}
