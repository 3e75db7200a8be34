import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { validateChanges } from "../../src/bot/worker/validate-changes.js";
import { layoutFor } from "../../src/engine/layouts/choose.js";
import { pathOfTest } from "../../src/engine/model/suite.js";
import { checkCheckout, fixCheckout, openCheckout, withChanges } from "../../src/index.js";
import { folderWith, REPOSITORY } from "./folder.js";
import { outcomesOf } from "./outcomes.js";

function filesOf(tree) {
  const files = [...tree].filter(([, { mode }]) => mode !== "symlink");
  return Object.fromEntries(files.map(([path, blob]) => [path, Buffer.from(blob.bytes())]));
}

async function opened(runner, files, config) {
  const root = folderWith(files);
  if (runner !== "pytest") symlinkSync(join(REPOSITORY, "node_modules"), join(root, "node_modules"));
  return openCheckout([root], { config });
}

/** Sorts the project, and demands what holds for any: the same outcomes, the same source, and an empty second plan. */
export async function sortSafely({ runner, files, config = {} }) {
  const checkout = await opened(runner, files, config);
  const { changes, report } = await fixCheckout(checkout);
  const after = { ...files, ...filesOf(withChanges(checkout.tree, changes)) };
  for (const [path, blob] of changes) if (!blob) delete after[path];
  if (changes.size > 0) {
    const ids = new Map(report.tests.map(({ from, to }) => [from, to]));
    const [expected, actual] = await Promise.all([
      outcomesOf(runner, files, (id) => ids.get(id) ?? id),
      outcomesOf(runner, after),
    ]);
    expect(expected.join()).toMatch(/passed/i);
    expect(actual).toEqual(expected);
    expect(
      [...changes.keys()].filter((path) => path.startsWith("src/") && !/\.(test|spec)\.|\/test_/.test(path)),
    ).toEqual([]);
    // The bot would publish it.
    const testFiles = report.tests.map(({ from }) => pathOfTest(from));
    validateChanges(changes, checkout.tree, testFiles, layoutFor(checkout.config));
    expect((await fixCheckout(await opened(runner, after, config))).report.ops).toEqual([]);
  }
  return { checkout, report, after };
}

/** The expectations of a case that its result does not meet. */
export async function unmetExpectations(testCase) {
  const { checkout, report, after } = await sortSafely(testCase);
  const before = testCase.files;
  const asksForFindings = testCase.expectations.some(([name]) => name.endsWith("finding"));
  const { findings = [] } = asksForFindings ? await checkCheckout(checkout) : {};
  const text = (content) => Buffer.from(content ?? "").toString("latin1");
  const holds = (path, part) => text(after[path]).includes(text(part));
  const reported = (path) => [...report.heldBack, ...report.findings].some((entry) => entry.path === path);
  const finding = (rule, path) => findings.some((found) => found.rule === rule && found.path === path);
  const checks = {
    exists: (path) => path in after,
    gone: (path) => !(path in after),
    same: (path) => path in after && text(after[path]) === text(before[path]),
    moved: (from, to) => !(from in after) && text(after[to]) === text(before[from]),
    holds,
    lacks: (path, part) => path in after && !holds(path, part),
    crlf: (path) => path in after && !/(?<!\r)\n/.test(text(after[path])),
    count: (part, times) => Object.values(after).map(text).join("\0").split(text(part)).length - 1 === Number(times),
    reported,
    settled: (path) => !(path in after) || reported(path),
    reason: (part) => report.heldBack.some(({ reason }) => reason.includes(part)),
    finding,
    "no-finding": (rule, path) => !finding(rule, path),
  };
  return testCase.expectations.filter(([name, ...words]) => !checks[name](...words)).map((words) => words.join(" "));
}
