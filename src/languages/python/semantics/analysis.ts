import { memoize, unique } from "../../../engine/collections.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { PytestFixture } from "../discovery/fixtures.js";
import type { Session } from "../discovery/session.js";
import type { TestSetup } from "../discovery/setup.js";
import { type Module, type ModuleNode, memoizeByNode, type PythonProgram } from "../resolve/program.js";
import { type VariableState, variableStateFinder } from "../state/variables.js";
import { decorated, decoratorsOf } from "../syntax/definitions.js";
import { firstLineOf, type PythonSource, textOf } from "../syntax/source.js";
import { Digests, type ResolvedCode } from "./digests.js";
import { moduleAttributeAt } from "./introspection.js";
import { mentionsIn } from "./mentions.js";
import { flattenBlockerFinder } from "./plain-class.js";
import type { Variable } from "./symbols.js";
import { topLevelOf } from "./top-level.js";

/** A piece of code that a test depends on. */
export interface CodeDependency {
  /** A noun phrase: "the hook `pytest_configure`". */
  readonly label: string;
  readonly resolved: ResolvedCode;
  /** Its place in the source. Absent for a variable, which has its own `parts`. */
  readonly part?: ModuleNode;
  /** The name of the hook, if it is one. */
  readonly hook?: string;
}

/** Hooks that only report. What they read about a test does not affect the test. */
const REPORTING_HOOK = /^pytest_\w*(report|summary|log|finish|warning|unconfigure|html)/;

/** What the tests of one tree depend on. Everything is worked out when first asked for. */
export class Analysis {
  readonly program: PythonProgram;
  readonly digests: Digests;
  readonly stateOf: (variable: Variable) => VariableState;
  readonly flattenBlockerOf: (test: PythonTest) => string | undefined;

  constructor(readonly session: Session) {
    this.program = session.program;
    this.digests = new Digests(this.program);
    this.stateOf = variableStateFinder(this.program);
    this.flattenBlockerOf = flattenBlockerFinder(session);
  }

  /** Unlike `session.setupOf`, it includes the fixtures that the test only might get. */
  readonly setupOf = memoize(
    (test: PythonTest): TestSetup => this.session.setupOf(test).withPossibleFixtures(this.#helpersOf),
  );

  readonly #helpersOf = memoizeByNode((code) => this.digests.reachedCode(this.digests.callable(code)));

  /** A module's hooks, and its statements with side effects at import. */
  readonly hooksAndEffectsOf = memoize((module: Module): CodeDependency[] => {
    const { hooks, effects } = topLevelOf(module.source);
    const inOrder = effects.map(({ node }, index) => {
      const part = { module, node };
      // In a conftest.py the order is not compared, because statements of another conftest.py may be added to it.
      const place = module.path.endsWith("conftest.py") ? [] : [String(index)];
      const resolved = [...place, ...this.digests.code(part)];
      return { label: `the statement ${code(firstLineOf(module.source, node))}`, resolved, part };
    });
    const ofHooks = hooks
      .filter((hook) => !REPORTING_HOOK.test(hook))
      .map((hook) => ({
        label: `the hook ${code(hook)}`,
        hook,
        resolved: [hook, ...this.digests.global(module, hook)],
      }));
    return [...inOrder, ...ofHooks];
  });

  /** A fixture's code with its decorators, and without its name. */
  readonly codeOf = memoize(({ code }: PytestFixture): ResolvedCode => {
    if (!code.module.isTestSide) return [`${code.module.path}:${code.node.start}`];
    const decorators = decoratorsOf(code.node).flatMap((node) => this.digests.code({ ...code, node }));
    return [...this.digests.callable(code), ...decorators];
  });

  /** The variables that fixtures and hooks read from the test's module, through `request.module`. */
  moduleAttributesOf(test: PythonTest): string[] {
    const around = [test.module, ...this.session.conftestsOf(test.module.path), ...this.session.plugins()];
    const names = around.flatMap(({ source }) => moduleAttributesIn(source));
    return names.filter((name) => test.module.source.scope.bindings.has(name));
  }

  /** The test's own code and decorators, and its class if that cannot be flattened. */
  readonly ownCodeOf = memoize((test: PythonTest): CodeDependency[] => {
    const { digests } = this;
    const { decorations } = this.setupOf(test);
    const own: CodeDependency[] = [
      { label: "its code, or a definition that it uses", resolved: digests.callable(test.code), part: test.code },
      ...decorations.map((part, index) => ({
        label: `the mark \`${textOf(part.module.source, part.node).split(/[(\n]/)[0]}\``,
        resolved: [String(index), ...digests.code(part)],
        part,
      })),
    ];
    for (const name of this.moduleAttributesOf(test)) {
      own.push({ label: `its module's \`${name}\``, resolved: [name, ...digests.global(test.module, name)] });
    }
    const [name = ""] = test.names;
    const rewritten = (topLevelOf(test.module.source).writers.get(name)?.length ?? 0) > 1;
    const isTopLevel = decorated(test.code.node).parent === test.module.source.root;
    const isConditional = test.code.module === test.module && test.classes.length === 0 && !isTopLevel;
    if (this.flattenBlockerOf(test) || rewritten || isConditional) {
      const resolved = [...test.names.slice(1), ...digests.global(test.module, name)];
      own.push({ label: `the definition of ${code(name)}`, resolved });
    }
    return own;
  });

  /** The variables that the test reaches from its own code, its fixtures and its module's hooks. */
  readonly reachOf = memoize((test: PythonTest): Variable[] => {
    const fixtures = [...this.setupOf(test).fixtures.keys()].map(this.codeOf);
    const pieces = [...this.ownCodeOf(test), ...this.hooksAndEffectsOf(test.module)].map(({ resolved }) => resolved);
    return unique([...pieces, ...fixtures].flatMap((resolved) => [...this.digests.reach(resolved)]));
  });
}

const moduleAttributesIn = memoize(({ text, root }: PythonSource) => {
  const attributes = text.includes(".module") ? mentionsIn(root).attributes : [];
  return unique(attributes.flatMap((node) => moduleAttributeAt(node) ?? []));
}, new WeakMap());
