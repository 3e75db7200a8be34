// fix-tests: scenario-name-ok
import { ts } from "ts-morph";
import { expect, it } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { fix } from "../../src/engine/pipeline.js";
import { readText } from "../../src/engine/tree/text.js";
import { blobOf, treeOf } from "../../src/engine/tree/tree.js";
import { typescript } from "../../src/languages/all.js";
import { isScript } from "../../src/languages/typescript/scripts.js";
import { parse } from "../../src/languages/typescript/syntax/source.js";
import { casesIn } from "../support/txtar.js";

const COMMENT = `/* Snapshot state task vi.mock( vi.hoisted( .enableAutomock( require( auto: true scope: "file" "./a" "node:" */`;

/** Puts the comment before every token that is inside a statement and not first on its line. */
function withComments(path, text) {
  const positions = new Set<number>();
  const visit = (node) => {
    if (ts.isJsxElement(node) || ts.isJsxFragment(node)) return;
    const children = node.getChildren();
    const isInLine = node.getWidth() > 0 && node.pos > 0 && !text.slice(node.pos, node.getStart()).includes("\n");
    if (children.length === 0 && isInLine) positions.add(node.getStart());
    children.forEach(visit);
  };
  visit(parse(blobOf(text), path).ast);
  return [...positions].reduceRight((edited, at) => `${edited.slice(0, at)} ${COMMENT} ${edited.slice(at)}`, text);
}

async function decisionsOn(tree, config) {
  const { changes, report } = await fix(tree, [typescript], { ...DEFAULT_SETTINGS, minSplit: 1, ...config });
  return {
    changed: [...changes.keys()].sort(),
    heldBack: report.heldBack.map(({ path, kind }) => [path, kind]),
    tests: report.tests.map(({ to, tier, subject }) => [to.split("::")[0], tier, subject]),
  };
}

it.each(casesIn("node"))("decides the same with comments everywhere: $name", async ({ files, config }) => {
  const tree = treeOf(files);
  const commented = new Map(tree);
  for (const [path, blob] of tree) {
    if (isScript(path)) commented.set(path, blobOf(withComments(path, readText(blob).text)));
  }
  expect(await decisionsOn(commented, config)).toEqual(await decisionsOn(tree, config));
});
