import { lazy, memoize } from "../../../engine/collections.js";
import type { Assertion, Tautology } from "../../../engine/facts/quality.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Cast } from "../discovery/test-setup.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { calleeName } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import { type Claim, claimsOf, isCallAssertion } from "./claims.js";
import { isEcho, isSelfMadeCall } from "./echoes.js";
import type { Scene } from "./mock-graph.js";
import {
  attributeName,
  behind,
  headOf,
  ingredientsOf,
  isLiteral,
  nodesIn,
  onlyBinding,
  quoteOf,
  receiverOf,
} from "./reading.js";
import { repeatedDefault, triesOnlyStandardLibrary } from "./repeats.js";
import { futilityOf } from "./tautology.js";

const ASSERTING =
  /^_*(assert|(check|verify|expect)(_|[A-Z]|$))|^(raises|warns|deprecated_call|fail|fnmatch_lines|RaisesGroup)$/;
const CALL_RECORD = /^((call|await)_args(_list)?|mock_calls|method_calls|await_count)$/;
/** Hand-written fakes have these too. */
const CALL_TALLY = /^(called|call_count)$/;

/** `scene` is there if the test could have mocks. */
export function assertionsIn(program: Program, test: PythonTest, cast: Cast, scene: Scene | undefined): Assertion[] {
  const { module, node: definition } = test.code;
  const body = child(definition, "body");
  if (definition.type !== "function_definition" || !body) return [];
  const [frame] = scene?.frames ?? [];
  const isAlone = cast.hooks.length === 0 && !cast.fixtures.some(({ provider }) => provider === test.module);
  const isLibraryTest = lazy(() => isAlone && triesOnlyStandardLibrary(program, test.code));

  function isAboutCalls(operand: Node): boolean {
    const isMock = (node: Node | undefined) => !!frame && !!node && scene?.valueOf({ frame, node })?.kind === "mock";
    const attributes = ingredientsOf(operand).flatMap((node) => nodesIn(node, "attribute"));
    return attributes.some((node) =>
      CALL_TALLY.test(attributeName(node)) ? isMock(child(node, "object")) : CALL_RECORD.test(attributeName(node)),
    );
  }

  function kindOf(claim: Claim): Assertion["kind"] {
    const [about, rest] = [claim.operands.filter(isAboutCalls), claim.operands.filter((node) => !isAboutCalls(node))];
    if (about.length > 0 && !rest.some(isResult)) return "call";
    const isTypeCheck = /^(is|==)$/.test(claim.relation) && calleeName(claim.operands[0]) === "type";
    const isNotNone =
      claim.relation === "is not None" || (claim.relation === "!=" && claim.operands[1]?.type === "none");
    return isTypeCheck || isNotNone || claim.relation === "isinstance" ? "weak" : "other";
  }

  /** Whether it comes from a function of the project, as in `mock.call_args[0][0] is result`. */
  function isResult(operand: Node): boolean {
    const value = behind(headOf(operand));
    const definition = isLiteral(value) ? undefined : program.definition(module, child(value, "function"));
    return value.type === "await" || (definition?.node.type === "function_definition" && !definition.module.isTestSide);
  }

  function futile(claim: Claim): Tautology | undefined {
    return (
      futilityOf(program, test.code, claim) ?? (scene && frame && isEcho(scene, frame, claim) ? "echo" : undefined)
    );
  }

  function assertionAt(node: Node): Assertion {
    const quote = quoteOf({ module, node });
    if (isCallAssertion(node)) {
      return {
        ...quote,
        kind: "call",
        futile: scene && frame && isSelfMadeCall(scene, frame, node) ? "echo" : undefined,
      };
    }
    const claims = claimsOf(node);
    const cause = agreed(claims.map(futile));
    const repeats = agreed(claims.map((claim) => repeatedDefault(program, test.code, claim)));
    return {
      ...quote,
      kind: agreed(claims.map(kindOf)) ?? "other",
      futile: cause,
      repeats: cause ? undefined : (repeats ?? (isLibraryTest() ? "the standard library" : undefined)),
    };
  }

  const calls = nodesIn(body, "call").filter((call) => mayAssert(program, cast, { module, node: call }));
  const raises = nodesIn(body, "raise_statement").filter(
    (node) => enclosing(node, "function_definition") === definition,
  );
  return [...nodesIn(body, "assert_statement"), ...calls, ...raises].sort((a, b) => a.start - b.start).map(assertionAt);
}

function agreed<Answer>([first, ...rest]: readonly Answer[]): Answer | undefined {
  return rest.every((answer) => answer === first) ? first : undefined;
}

/** By its name, or because it is a helper, a helper class or a fixture with an assertion in it. */
function mayAssert(program: Program, cast: Cast, { module, node: call }: ModuleNode): boolean {
  const callee = child(call, "function");
  if (!callee) return false;
  const isProduction = () => program.definition(module, callee)?.module.isTestSide === false;
  if (ASSERTING.test(calleeName(call))) return !isProduction();
  const head = headOf(behind(headOf(callee)));
  const isParameter = onlyBinding(head)?.parent?.type.includes("parameter");
  const helper =
    receiverOf(call)?.text === "self"
      ? cast.method(attributeName(callee))
      : isParameter
        ? cast.fixtureFor(head.text)?.code
        : (program.definition(module, callee) ?? program.definition(module, head));
  return !!helper?.module.isTestSide && hasAssertion(helper.node);
}

const hasAssertion = memoize(
  (definition: Node): boolean =>
    nodesIn(definition, "assert_statement").length > 0 ||
    nodesIn(definition, "call").some((call) => ASSERTING.test(calleeName(call))),
  new WeakMap(),
);
