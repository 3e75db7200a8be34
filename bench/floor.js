// The least that any tool has to do: parse each Python file under the given folders once, and visit each node once.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Language, Parser } from "web-tree-sitter";

await Parser.init();
const grammar = createRequire(import.meta.url).resolve("tree-sitter-python/tree-sitter-python.wasm");
const parser = new Parser().setLanguage(await Language.load(grammar));

/** Returns how many of the nodes are names: a visit that reads nothing of a node would be none. */
function visit(cursor) {
  let names = 0;
  for (;;) {
    if (cursor.nodeType === "identifier") names++;
    if (cursor.gotoFirstChild()) continue;
    while (!cursor.gotoNextSibling()) if (!cursor.gotoParent()) return names;
  }
}

let names = 0;
for (const folder of process.argv.slice(2)) {
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile() || !entry.name.endsWith(".py")) continue;
    const tree = parser.parse(readFileSync(join(entry.parentPath, entry.name), "utf8"));
    const cursor = tree.walk();
    names += visit(cursor);
    cursor.delete();
    tree.delete();
  }
}
console.log(`${names} names`);
