// fix-tests: scenario-name-ok
import { expect, it } from "vitest";
import { weather } from "../support/bot-faults.js";

// bench/bot-faults.ts is the long version.
it("loses no job and publishes none twice while workers, Redis and GitHub fail", { timeout: 400_000 }, async () => {
  const { tally, problems } = await weather({ seed: 1, events: 30, repos: 4, pauseMs: 700, blowEvery: 10 });
  expect(problems).toEqual([]);
  expect(Object.keys(tally)).toEqual(
    expect.arrayContaining(["Redis killed", "5xx answers", "both workers killed between push and pull request"]),
  );
  expect(tally["final heads"]).toBeGreaterThan(4);
});
