// fix-tests: scenario-name-ok

import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, it, onTestFinished } from "vitest";
import { BIN, NOTES } from "../support/cli.js";
import { contentsOf, folderWith } from "../support/folder.js";

async function connectedIn(cwd) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [BIN, "mcp"], cwd }));
  onTestFinished(() => client.close());
  return { client, call: (name, input) => client.callTool({ name, arguments: input }) };
}

it("audits without writing, and applies when asked", async () => {
  const root = folderWith(NOTES);
  const { client, call } = await connectedIn(folderWith());
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(["audit_fix", "check", "explain"]);

  const dry = await call("audit_fix", { path: root, diff: true });
  expect(dry.structuredContent).toMatchObject({ applied: false, summary: "Would sort 2 tests from 2 files." });
  expect(dry.structuredContent.diff).toContain("rename to tests/unit/test_title.py");
  expect(JSON.parse(dry.content[0].text)).toEqual(dry.structuredContent);
  expect(contentsOf(root)).toEqual(NOTES);

  // The second call waits for the first, and so finds nothing left to do.
  const [applied, again] = await Promise.all([1, 2].map(() => call("audit_fix", { path: root, apply: true })));
  expect(applied.structuredContent).toMatchObject({ applied: true, ops: dry.structuredContent.ops });
  expect(again.structuredContent.ops).toEqual([]);
  expect(contentsOf(root)["tests/unit/test_title.py"]).toBe(NOTES["tests/test_title.py"]);
});

it("checks and explains, and goes on serving after bad input", async () => {
  const root = folderWith(NOTES);
  const { call } = await connectedIn(root);
  const failure = (text) => ({ isError: true, content: [{ text: expect.stringContaining(text) }] });
  expect(await call("audit_fix", { path: "missing" })).toMatchObject(failure("no file or folder `missing`"));
  expect(await call("audit_fix", { aply: true })).toMatchObject(failure("aply"));
  expect(await call("explain", { target: "test_writes", path: "missing" })).toMatchObject(failure("no folder"));

  const { findings, tests } = (await call("check", {})).structuredContent;
  expect(findings).toContainEqual(expect.objectContaining({ rule: "pyramid-level", path: "tests/test_disk.py" }));
  expect(tests).toBeUndefined();
  const explained = await call("explain", { target: "tests/test_disk.py::test_writes" });
  expect(explained.structuredContent.files[0].tests[0].tier).toBe("integration");
  expect((await call("explain", { target: "tautology" })).structuredContent.docs).toMatch(/assertion/);
});
