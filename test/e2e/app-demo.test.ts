// fix-tests: scenario-name-ok
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";

async function run([program, ...args]: string[], cwd?: string): Promise<string> {
  return (await promisify(execFile)(program, args, { cwd, env: { ...process.env, NO_COLOR: "1" } })).stdout;
}

const DEMO = ["node_modules/.bin/tsx", "scripts/demo.ts"];

it.each([
  { example: "ledger", runner: ["pytest", "-q"], passed: "20 passed" },
  { example: "shortener", runner: ["node_modules/.bin/vitest", "run"], passed: "7 passed" },
])("the demo on examples/$example ends in a follow-up whose tests pass", async ({ example, runner, passed }) => {
  const out = mkdtempSync(join(tmpdir(), "demo-"));
  onTestFinished(() => rmSync(out, { recursive: true }));
  const printed = await run([...DEMO, `examples/${example}`, "--out", out]);
  expect(printed).toMatch(/Check run \(neutral[\s\S]*Pull request #2[\s\S]*\| After \|.* 100% \|/);

  await run(["git", "clone", "--quiet", "--branch", "fix-tests/pr-1", "repo.git", "checkout"], out);
  symlinkSync(resolve("node_modules"), join(out, "checkout/node_modules"));
  expect(await run(runner, join(out, "checkout"))).toContain(passed);
});
