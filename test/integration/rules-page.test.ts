import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { rulesPage } from "../../src/engine/rules/docs.js";
import { REPOSITORY } from "../support/folder.js";

it("is what `npm run docs` has written", () => {
  expect(readFileSync(join(REPOSITORY, "docs/rules.md"), "utf8")).toBe(rulesPage());
});
