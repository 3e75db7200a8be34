// fix-tests: scenario-name-ok
import { describe, expect, it } from "vitest";
import { unmetExpectations } from "../support/cases.js";
import { casesIn } from "../support/txtar.js";

const FOLDERS = ["stages", "pytest", "layouts", "fixtures", "imports", "paths", "proof", "rules"];

describe.each(FOLDERS)("the cases in %s", (folder) => {
  it.each(casesIn(folder))("$name", async (testCase) => {
    expect(await unmetExpectations(testCase)).toEqual([]);
  });
});
