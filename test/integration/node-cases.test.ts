// fix-tests: scenario-name-ok
import { expect, it } from "vitest";
import { unmetExpectations } from "../support/cases.js";
import { casesIn } from "../support/txtar.js";

it.each(casesIn("node"))("$name", async (testCase) => {
  expect(await unmetExpectations(testCase)).toEqual([]);
});
