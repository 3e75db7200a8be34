// fix-tests: scenario-name-ok
import { once } from "node:events";
import { expect, it } from "vitest";
// From the build, since a thread cannot run TypeScript.
import { ReadAhead } from "../../dist/languages/python/syntax/read-ahead.js";
import { Scanner } from "../../src/languages/python/syntax/scan.js";

it("gives what the main thread would, and leaves out what that has taken", async () => {
  const texts = ["taken = 1\n", 'def é(a):  # 𝒳\n    return a["é"]\n', "def broken(:\n"];
  const ahead = new ReadAhead(texts);
  expect(ahead.take(0)).toBeUndefined();
  ahead.thread.ref();
  await once(ahead.thread, "exit");
  const scanner = await Scanner.load();
  expect([0, 1, 2].map((index) => ahead.take(index))).toEqual([
    undefined,
    ...texts.slice(1).map((text) => scanner.scan(text)),
  ]);
});
