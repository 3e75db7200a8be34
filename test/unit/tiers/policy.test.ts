import { describe, expect, it } from "vitest";
import { subjectSymbols } from "../../../src/engine/analysis/subjects.js";
import { assess } from "../../../src/engine/analysis/tiers.js";
import { tierInComment } from "../../../src/engine/facts/tier-comment.js";

const effect = (kind, details = {}) => ({ kind, certainty: "likely", chain: ["f()", "io"], depth: 1, ...details });
const assessed = (effects, possible = () => []) =>
  assess({ likely: () => ({ effects, uses: [] }), possible }, { path: "a", index: 0 });

describe("the tier policy", () => {
  const ownServer = effect("listen", { peer: "own" });

  it.each([
    ["no effect", [], "unit", "unit"],
    ["a file", [effect("write")], "integration", "integration"],
    ["a path check deep in production code", [effect("stat", { depth: 2 })], "unit", "unit"],
    ["another program", [effect("process")], "integration", "integration"],
    ["a program that may be the project", [effect("process", { peer: "maybe-own" })], "integration", "e2e"],
    ["the project's server alone", [ownServer], "integration", "e2e"],
    ["the project's server and a request", [ownServer, effect("request", { peer: "maybe-own" })], "e2e", "e2e"],
    ["the project's server and a request to another", [ownServer, effect("request")], "integration", "e2e"],
    ["a request to the project's server", [effect("request", { peer: "own" })], "e2e", "e2e"],
  ])("bounds a test with %s", (_, effects, floor, ceiling) => {
    expect(assessed(effects)).toMatchObject({ floor, ceiling });
  });

  it("lists the evidence for the highest tier first", () => {
    expect(assessed([effect("read"), effect("process"), effect("request", { peer: "own" })]).evidence).toEqual([
      "talks to the project's own server: f() → io",
      "starts a process: f() → io",
      "reads a file: f() → io",
    ]);
  });

  it.each([
    [effect("write", { certainty: "possible" }), "integration", "possibly writes a file: f() → io"],
    [effect("unknown", { reason: "unresolved" }), "e2e", "uses `io` (in f()), which could not be resolved"],
    [effect("unknown", { reason: "too-deep", chain: [] }), "e2e", "runs code that is nested too deeply to follow"],
  ])("explains a ceiling above the floor", (possible, ceiling, doubt) => {
    expect(assessed([], () => [possible])).toMatchObject({ floor: "unit", ceiling, doubt });
  });

  it("does not ask what is possible until the ceiling is read", () => {
    const assessment = assessed([], () => {
      throw new Error("asked");
    });
    expect(assessment.floor).toBe("unit");
    expect(() => assessment.ceiling).toThrow("asked");
  });
});

describe("the choice of subject symbols", () => {
  const use = (symbol, details = {}) => ({ symbol, place: "body", role: "exercise", count: 1, ...details });

  it.each([
    ["the body over helpers", [use("a"), use("b", { place: "helper" })], ["a"]],
    ["helpers over shared code", [use("a", { place: "shared" }), use("b", { place: "helper" })], ["b"]],
    ["helpers over a function without a name", [use(undefined), use("b", { place: "helper" })], ["b"]],
    ["the test's own package", [use("a", { inOtherPackage: true }), use("b")], ["b"]],
    ["what is exercised over what is checked", [use("a", { role: "check" }), use("b")], ["b"]],
  ])("prefers %s", (_, uses, symbols) => {
    expect([...subjectSymbols(uses).keys()]).toEqual(symbols);
  });
});

it.each([
  ["# fix-tests: tier=unit", "unit"],
  ["// Fix-Tests: tier = E2E, because of the browser", "e2e"],
  ["# fix-tests: tier=fast", undefined],
])("reads the comment %s", (comment, tier) => {
  expect(tierInComment(comment)).toBe(tier);
});
