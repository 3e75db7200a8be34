import { describe, expect, it } from "vitest";
import { unmetExpectations } from "../support/cases.js";
import { casesIn } from "../support/txtar.js";

describe.each(["stages", "pytest", "fixtures", "imports", "paths", "proof", "rules"])("the cases in %s", (folder) => {
  it.each(casesIn(folder))("$name", async (testCase) => {
    expect(await unmetExpectations(testCase)).toEqual([]);
  });
});
