import { groupBy } from "../../../engine/collections.js";
import type { MockingClass } from "../../../engine/facts/quality.js";
import type { Edit } from "../../../engine/tree/edits.js";
import type { Session } from "../discovery/session.js";
import { methodOf } from "../resolve/classes.js";
import type { Module, ModuleNode } from "../resolve/program.js";
import { addImports } from "../rewrite/add-imports.js";
import { bodyBlocks, lineStart } from "../syntax/blocks.js";
import { bodyOf, decorated, nameOfDefinition, undecorated } from "../syntax/definitions.js";
import { child, type Node } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";
import { decorate, indentAt } from "./edits.js";
import { mayHaveMocks, mockCallsIn } from "./mock-calls.js";
import { createsMock } from "./patches.js";
import { nodesIn, snippetOf } from "./syntax-queries.js";

export function mockingClassesIn(session: Session, module: Module): MockingClass[] {
  const { program } = session;
  const { source } = module;
  if (!mayHaveMocks(source.text)) return [];
  const collects = ({ code: { module, node } }: { code: ModuleNode }) =>
    nodesIn(node, "call").some((call) => program.externalName(module, child(call, "function")) === "gc.collect");
  const byClass = groupBy(session.casesIn(module), ({ classes }) => classes.at(-1));
  return [...byClass].flatMap(([hierarchy, tests]) => {
    const [owner] = hierarchy?.classes ?? [];
    if (!hierarchy || owner?.module !== module) return [];
    const name = nameOfDefinition(owner.node);
    const calls = mockCallsIn(program, { module, node: decorated(owner.node) });
    const mocks = calls.filter((call) => call.kind === "mock" || createsMock(call));
    const setups = tests.map(session.setupOf);
    const isGrouped = setups.every(({ marks }) => marks.some((mark) => mark.name === "xdist_group"));
    const collectsGarbage = setups.every(({ hooks, fixtures }) => [...hooks, ...fixtures.keys()].some(collects));

    const imports = addImports(source, ...(collectsGarbage ? [] : ["gc"]), ...(isGrouped ? [] : ["pytest"]));
    const mark = isGrouped ? [] : [decorate(source, owner.node, `pytest.mark.xdist_group(name="${name}")`)];
    const teardown = collectsGarbage ? [] : teardownEdits(source, owner.node, methodOf(hierarchy, "teardown_method"));
    const edits = imports && teardown && [...imports, ...mark, ...teardown];
    return { ...snippetOf(owner, name), mocks: mocks.length, isGrouped, collectsGarbage, edits };
  });
}

/** Ends the class's `teardown_method` with `gc.collect()`, or adds one before its first test. */
function teardownEdits(source: PythonSource, owner: Node, existing: ModuleNode | undefined): Edit[] | undefined {
  const methods = bodyOf(owner).map(undecorated);
  const isOwn = !!existing && methods.includes(existing.node);
  const target = existing && isOwn ? existing.node : owner;
  const { blocks } = bodyBlocks(source, child(target, "body"));
  const [first, last] = [blocks[0], blocks.at(-1)];
  if (!first || !last || lineStart(source.text, first.node.start) <= target.start) return undefined;
  const indent = indentAt(source, first.node);
  const insert = (start: number, text: string) => [
    { start, end: start, text: /(^|\n)$/.test(source.text.slice(start - 1, start)) ? text : `\n${text}` },
  ];
  if (isOwn) return insert(last.end, `${indent}gc.collect()\n`);
  // An inherited teardown would be hidden by a new one.
  if (existing) return undefined;
  const deeper = indent + indent.slice(indentAt(source, owner).length);
  const method = `${indent}def teardown_method(self):\n${deeper}gc.collect()\n`;
  const test = blocks.find(({ node }) => nameOfDefinition(undecorated(node)).startsWith("test"));
  return test ? insert(test.start, `${method}\n`) : insert(last.end, `\n${method}`);
}
