import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { VARIABLES } from "../../src/service/environment.js";

it("documents every variable that the service reads", () => {
  const docs = ["deploy", "security"].map((page) => readFileSync(`docs/${page}.md`, "utf8")).join();
  expect(Object.keys(VARIABLES.shape).filter((name) => !docs.includes(`\`${name}\``))).toEqual([]);
});
