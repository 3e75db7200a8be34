import type { Quote } from "../../../engine/model/inspector.js";
import type { Located, Program } from "../program/program.js";
import type { Case } from "../pytest/cases.js";
import { decorationsOf } from "../pytest/marks.js";
import { decorated } from "../syntax/definitions.js";
import { calleeName } from "../syntax/expressions.js";
import { child, enclosing, isGlobal, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import type { Cast } from "./cast.js";
import { attributeName, behind, headOf, nodesIn, quoteOf, receiverOf, spellingOf } from "./reading.js";

const STORES = /environ|dependency_overrides/;

/** A change to `os.environ` or to an app's `dependency_overrides`. */
interface Change extends Located {
  /** `environ` or `dependency_overrides`. */
  readonly store: string;
  readonly object: Node;
  /** Nothing for a change to all of it. */
  readonly key: Node | undefined;
  readonly removes: boolean;
}

export function leaksOf(program: Program, test: Case, cast: Cast): Quote[] {
  const narrow = cast.fixtures.filter(({ scope, autouse }) => scope !== "session" && !(autouse && scope === "package"));
  const setters = [test.code, ...narrow.map(({ code }) => code), ...cast.hooks];
  const changes = setters.flatMap((code) => changesIn(program, code).map((change) => ({ code, change })));
  if (changes.length === 0) return [];
  const around = [...setters, ...cast.fixtures.map(({ code }) => code), ...decorationsOf(program, test)];
  const helpers = around.flatMap(({ module, node }) =>
    nodesIn(decorated(node), "call").flatMap((call) => {
      const helper =
        receiverOf(call)?.text === "self"
          ? cast.method(calleeName(call))
          : program.definition(module, child(call, "function"));
      return helper ?? [];
    }),
  );

  return changes.flatMap(({ code, change }) => {
    const mayUndo = (other: Change) =>
      other.node !== change.node &&
      other.store === change.store &&
      (!other.key ||
        !change.key ||
        (other.key.type !== "string" && change.store === "environ") ||
        spellingOf(other.key) === spellingOf(change.key));
    const isUndone = [...around, ...helpers].some((other) => {
      const undoing = changesIn(program, other).filter(mayUndo);
      return (
        guards(other, change) ||
        undoing.some(({ node, removes, key }) =>
          other.node === code.node ? node.start > change.node.start : removes || !key || isTeardown(other.node, node),
        )
      );
    });
    const isRestoring =
      isTeardown(code.node, change.node) ||
      changesIn(program, code).some(
        (other) => mayUndo(other) && other.node.start < change.node.start && !other.removes,
      );
    const isShared = change.store === "environ" || isSharedApp(cast, change);
    return change.removes || isUndone || isRestoring || !isShared ? [] : quoteOf(change);
  });
}

function changesIn(program: Program, { module, node: code }: Located): Change[] {
  if (!STORES.test(textOf(module.source, code))) return [];
  const change = (node: Node, object: Node | undefined, key: Node | undefined, removes: boolean): Change[] => {
    const isEnvironment = program.externalName(module, object) === "os.environ";
    const store = isEnvironment ? "environ" : attributeName(object);
    return object && (isEnvironment || store === "dependency_overrides")
      ? [{ module, node, store, object, key, removes }]
      : [];
  };
  const target = (node: Node | undefined, removes: boolean) =>
    !node
      ? []
      : node.type === "subscript"
        ? change(node, child(node, "value"), child(node, "subscript"), removes)
        : change(node, node, undefined, removes);
  return [
    ...nodesIn(code, "assignment").flatMap((node) =>
      target(
        child(node, "left"),
        /^(\{\s*\}|dict\(\))$/.test(textOf(module.source, child(node, "right") ?? node)) &&
          child(node, "left")?.type !== "subscript",
      ),
    ),
    ...nodesIn(code, "delete_statement").flatMap((node) =>
      nodesIn(node, "subscript").flatMap((item) => target(item, true)),
    ),
    ...nodesIn(code, "attribute").flatMap((node) => {
      const method = attributeName(node);
      const key =
        /^(pop|setdefault)$/.test(method) && node.field === "function"
          ? child(node.parent, "arguments")?.children[0]
          : undefined;
      return /^(pop|clear|update|setdefault)$/.test(method)
        ? change(node, child(node, "object"), key, method === "pop" || method === "clear")
        : [];
    }),
  ];
}

/** `patch.dict(os.environ)` puts all of it back, and `monkeypatch` each variable that it has touched. */
function guards({ module, node }: Located, { store, key }: Change): boolean {
  return nodesIn(decorated(node), "call").some((call) => {
    const [name, text] = [calleeName(call), textOf(module.source, call)];
    if (/^(dict|object|patch|setattr|addCleanup|addfinalizer)$/.test(name))
      return text.includes(store) && child(call, "function")?.text !== "dict";
    if (!/^(setenv|delenv|setitem|delitem)$/.test(name)) return false;
    const named = child(call, "arguments")?.children[name.endsWith("env") ? 0 : 1];
    return !key || named?.type !== "string" || spellingOf(named) === spellingOf(key);
  });
}

function isTeardown(definition: Node, node: Node): boolean {
  const isHook = /tear_?down/i.test(child(definition, "name")?.text ?? "");
  const isNested = enclosing(node, "function_definition", "lambda") !== definition;
  return (
    isHook ||
    isNested ||
    !!enclosing(node, "finally_clause") ||
    nodesIn(definition, "yield").some(({ end }) => end <= node.start)
  );
}

/** Whether the app outlives the test: it is a module's, or comes from a wide fixture. */
function isSharedApp(cast: Cast, { module, object }: Change): boolean {
  const owner = behind(child(object, "object") ?? object);
  const head = headOf(owner);
  if (nodesIn(owner, "call").length > 0) return false;
  if (isGlobal(head) || head.scope?.bindings.get(head.text)?.some((binding) => module.source.importAt.has(binding)))
    return true;
  const fixture = cast.fixtureFor(head.text);
  return !!fixture && fixture.scope !== "function";
}
