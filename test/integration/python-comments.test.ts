// fix-tests: scenario-name-ok
import { beforeAll, describe, expect, it } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { fix } from "../../src/engine/pipeline.js";
import { treeOf, withChanges } from "../../src/engine/tree/tree.js";
import { python } from "../../src/languages/all.js";
import { walk } from "../../src/languages/python/syntax/node.js";
import { loadParser, parse } from "../../src/languages/python/syntax/parser.js";
import { casesIn } from "../support/txtar.js";

const MISLEADING = `'''' pytest_plugins getfixturevalue(x) usefixtures indirect=True __file__ if __name__ == TYPE_CHECKING`;

async function sortedTexts(files, config) {
  const tree = treeOf(files);
  const { changes, report } = await fix(tree, [python], { ...DEFAULT_SETTINGS, minSplit: 1, ...config });
  const texts = [...withChanges(tree, changes)].map(([path, blob]) => [path, Buffer.from(blob.bytes()).toString()]);
  return {
    texts: Object.fromEntries(texts),
    moves: report.tests.map(({ from, to }) => [from, to]),
    heldBack: report.heldBack.map(({ path }) => path),
  };
}

/** Ends each line of code with the comment. Imports get none, because a comment keeps an import on its own line. */
function commented(text, comment) {
  const { root, comments } = parse(text);
  const skipped = [...comments];
  walk(root, (node) => {
    if (node.type === "string") skipped.push({ start: node.start, end: node.end - 1 });
    if (/import.*_statement$/.test(node.type)) skipped.push(node);
  });
  const isSkipped = (offset) => skipped.some(({ start, end }) => start <= offset && offset <= end);
  return text.replace(/(?<=[^\s\\])\n/g, (end, offset) => (isSkipped(offset) ? end : comment + end));
}

function mapPython(files, change) {
  const isPython = (path, text) => path.endsWith(".py") && typeof text === "string";
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [path, isPython(path, text) ? change(text) : text]),
  );
}

beforeAll(loadParser);

describe.each(["fixtures", "imports", "paths"])("comments change no result of the cases in %s", (folder) => {
  it.each(casesIn(folder))("$name", async ({ files, config }) => {
    const plain = await sortedTexts(files, config);
    // The comment also has every word of the result, so it includes the names that a merge invents.
    const words = new Set(
      Object.values(plain.texts)
        .join(" ")
        .match(/\b[a-z]\w+/gi),
    );
    const comment = `  # ${MISLEADING} ${[...words].filter((word) => word !== "coding").join(" ")}`;

    const result = await sortedTexts(
      mapPython(files, (text) => commented(text, comment)),
      config,
    );

    expect({ ...result, texts: mapPython(result.texts, (text) => text.replaceAll(comment, "")) }).toEqual(plain);
  });
});
