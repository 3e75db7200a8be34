import { expect, it } from "vitest";
import { outcomeDifferences, outcomesOf } from "../../../src/execution/outcomes.js";
import { workerCount } from "../../../src/runners/pytest/executor.js";

const written = (path, ...names) => ({
  path,
  tests: names.map((name, index) => ({ id: `${path}::${name}`, line: index + 1, lines: 1 })),
});
const run = (...outcomes) =>
  outcomesOf(
    outcomes.map((outcome, index) => ({ path: "a", names: ["t"], variant: `[${index}]`, outcome })),
    [written("a", "t")],
  );

it("tells tests of one title apart by their lines, and follows a renamed one", () => {
  const cases = (path, ...outcomes) =>
    outcomes.map((outcome, index) => ({ path, names: ["t"], line: index + 1, outcome }));
  const before = outcomesOf(cases("a", "passed", "failed"), [written("a", "t", "t#2")]);
  const after = (...outcomes) =>
    outcomesOf(cases("b", ...outcomes), [written("b", "t", "t#2")], (id) => id.replace("b", "a"));
  expect(outcomeDifferences([before], after("passed", "failed"))).toEqual([]);
  expect(outcomeDifferences([before], after("failed", "passed"))).toHaveLength(2);
});

it("lets a case that no written test accounts for move, but not change", () => {
  const doctest = (path, outcome) => outcomesOf([{ path, names: ["money.sign"], outcome }], []);
  expect(outcomeDifferences([doctest("a", "passed")], doctest("b", "passed"))).toEqual([]);
  expect(outcomeDifferences([doctest("a", "passed")], doctest("b", "failed"))).toEqual([
    "`money.sign` went from passed to failed.",
  ]);
});

it("excuses a flaky case only for outcomes that it had, and not its siblings", () => {
  const before = [run("passed", "passed"), run("failed", "passed")];
  expect(outcomeDifferences(before, run("failed", "passed"))).toEqual([]);
  expect(outcomeDifferences(before, run("skipped", "passed"))).toEqual([
    "`a::t` went from passed to skipped for `[0]`.",
  ]);
  expect(outcomeDifferences(before, run("passed", "failed"))).toEqual(["`a::t` went from passed to failed for `[1]`."]);
  expect(outcomeDifferences(before, run("passed"))).toEqual(["`a::t` went from 2 passed to passed."]);
});

it.each([
  [8, 64, 8],
  [8, 9, 3],
  [8, 1, 1],
])("gives %i cores and %i GB of free memory %i workers", (cores, gigabytes, workers) => {
  expect(workerCount(cores, gigabytes * 1024 ** 3)).toBe(workers);
});
