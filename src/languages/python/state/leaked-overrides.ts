import type { Snippet } from "../../../engine/facts/quality.js";
import type { PythonTest } from "../discovery/cases.js";
import { decorationsOf } from "../discovery/marks.js";
import type { Cast } from "../discovery/test-setup.js";
import { behind, headOf, nodesIn, quoteOf, receiverOf } from "../quality/reading.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { decorated } from "../syntax/definitions.js";
import { argumentsOf, calleeName, stringValue } from "../syntax/expressions.js";
import { child, isGlobal, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { type Change, changesIn } from "./global-changes.js";

export function leaksOf(program: Program, test: PythonTest, cast: Cast): Snippet[] {
  const fixtures = cast.fixtures.map(({ code }) => code);
  const narrow = cast.fixtures.filter(({ scope }) => scope !== "session").map(({ code }) => code);
  const settings = [test.code, ...narrow, ...cast.hooks]
    .flatMap((code) => changesIn(program, code))
    .filter(({ undoes }) => !undoes);
  if (settings.length === 0) return [];

  const helpersOf = ({ module, node }: ModuleNode) =>
    nodesIn(decorated(node), "call").flatMap((call) => {
      const isOwn = receiverOf(call)?.text === "self";
      return (isOwn ? cast.method(calleeName(call)) : program.definition(module, child(call, "function"))) ?? [];
    });
  const own = [test.code, ...fixtures, ...cast.hooks, ...decorationsOf(program, test)];
  const around = [...own, ...own.flatMap(helpersOf)];
  const undoings = around.flatMap((code) => changesIn(program, code)).filter(({ undoes }) => undoes);
  const isUndone = (setting: Change) =>
    around.some((code) => guards(code, setting)) ||
    undoings.some(
      ({ store, key, code, node }) =>
        store === setting.store &&
        (key === undefined || setting.key === undefined || key === setting.key) &&
        (code !== setting.code || node.start > setting.node.start),
    );
  return settings.filter((setting) => outlivesTest(cast, setting) && !isUndone(setting)).map((leak) => quoteOf(leak));
}

/** `patch.dict(os.environ)` puts all of it back, and `monkeypatch` each variable that it has touched. */
function guards({ module, node }: ModuleNode, { store, key }: Change): boolean {
  return nodesIn(decorated(node), "call").some((call) => {
    const name = calleeName(call);
    if (/^(dict|object|patch|setattr|addCleanup|addfinalizer)$/.test(name)) {
      return child(call, "function")?.text !== "dict" && textOf(module.source, call).includes(store);
    }
    if (!/^(set|del)(env|item)$/.test(name)) return false;
    const named = stringValue(argumentsOf(call)[name.endsWith("env") ? 0 : 1]);
    return key === undefined || named === undefined || named === key;
  });
}

/** An app does if it is a module's, or comes from a wide fixture. */
function outlivesTest(cast: Cast, { module, store, object }: Change): boolean {
  if (store === "environ") return true;
  const app = behind(child(object, "object") ?? object);
  const head = headOf(app);
  const isImported = (binding: Node) => module.source.importAt.has(binding);
  if (nodesIn(app, "call").length > 0) return false;
  if (isGlobal(head) || head.scope?.bindings.get(head.text)?.some(isImported)) return true;
  const fixture = cast.fixtureFor(head.text);
  if (!fixture) return false;
  const results = [...nodesIn(fixture.code.node, "return_statement"), ...nodesIn(fixture.code.node, "yield")];
  return fixture.scope !== "function" || results.some(({ children }) => children.some(isGlobal));
}
