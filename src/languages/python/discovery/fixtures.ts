import { type ClassHierarchy, membersOf } from "../resolve/classes.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { decoratorsOf, definitionBoundBy } from "../syntax/definitions.js";
import { assignedValue, keywordArgument, stringValue, withoutCall } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";

const SCOPES = ["function", "class", "module", "package", "session"] as const;

export interface PytestFixture {
  /** The name by which it is requested. */
  readonly name: string;
  /** Its `def`, or the call that creates it. */
  readonly code: ModuleNode;
  /** The module in which pytest finds it (possibly as an import), and its variable name in that module or class. */
  readonly provider: Module;
  readonly variable: string;
  /** The test class that it belongs to, if any. */
  readonly owner: ClassHierarchy | undefined;
  readonly autouse: boolean;
  /** `dynamic` if the scope is computed at run time. */
  readonly scope: (typeof SCOPES)[number] | "dynamic";
}

export type Fixtures = ReadonlyMap<string, PytestFixture>;

/**
 * The fixture that a name means among these providers, closest first. A fixture that requests its own name gets the one
 * that it overrides. Undefined for a fixture of pytest or a library.
 */
export function resolveFixture(
  providers: readonly Fixtures[],
  name: string,
  requester?: PytestFixture,
): PytestFixture | undefined {
  const start = requester?.name === name ? providers.findIndex((fixtures) => fixtures.get(name) === requester) + 1 : 0;
  return providers.find((fixtures, index) => index >= start && fixtures.has(name))?.get(name);
}

/** The `pytest.fixture` or `pytest.fixture(…)` that makes this definition or value a fixture. */
export function fixtureCall(program: PythonProgram, { module, node }: ModuleNode): Node | undefined {
  const candidates = node.type === "call" ? [child(node, "function")] : decoratorsOf(node);
  for (const candidate of candidates) {
    const callee = withoutCall(candidate);
    if (/(\.|yield_|trio_|async_)fixture$/.test(program.externalName(module, callee))) return candidate;
    const alias = program.value(module, callee);
    if (alias && program.externalName(alias.module, withoutCall(alias.node)).endsWith(".fixture")) return alias.node;
  }
  return undefined;
}

/** The fixtures of a module, or of one of its test classes. */
export function fixturesIn(program: PythonProgram, provider: Module, owner?: ClassHierarchy): Fixtures {
  const fixtures = new Map<string, PytestFixture>();
  for (const [variable, binding] of owner ? membersOf(owner) : program.namespaceOf(provider)) {
    const node = definitionBoundBy(binding.node) ?? assignedValue(binding.node);
    const code = node && { module: binding.module, node };
    const call = code && fixtureCall(program, code);
    if (!code || !call) continue;
    const name = stringValue(keywordArgument(call, "name")) ?? variable;
    const autouse = (keywordArgument(call, "autouse")?.type ?? "false") !== "false";
    const written = keywordArgument(call, "scope");
    const scope = written ? (SCOPES.find((known) => known === stringValue(written)) ?? "dynamic") : "function";
    fixtures.set(name, { name, code, provider, variable, owner, autouse, scope });
  }
  return fixtures;
}

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Fixtures of pytest and common plugins that never request one of a project's fixtures. */
export const SELF_CONTAINED_FIXTURES = words(`cache capfd capfdbinary caplog capsys capsysbinary capteesys
  doctest_namespace mocker monkeypatch pytestconfig pytester record_property record_testsuite_property recwarn request
  snapshot subtests testdir tmp_path tmp_path_factory tmpdir tmpdir_factory datadir shared_datadir freezer worker_id`);

/** Fixtures that plugins request automatically. Defining one affects tests that never name it. */
export const PLUGIN_SETTINGS = words(`anyio_backend event_loop event_loop_policy loop vcr_config vcr_cassette_dir
  vcr_cassette_name record_mode default_cassette_name django_db_setup django_db_modify_db_settings celery_config
  celery_parameters browser_context_args browser_type_launch_args base_url faker_seed faker_locale
  faker_session_locale httpserver_listen_address non_mocked_hosts assert_all_responses_were_requested`);
