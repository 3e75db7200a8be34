// fix-tests: scenario-name-ok

import { spawn } from "node:child_process";
import { once } from "node:events";
import { stripVTControlCharacters } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { BIN, fixTests, NOTES, PLAIN_ENV } from "../support/cli.js";
import { contentsOf, folderWith } from "../support/folder.js";

const IN_A_TERMINAL = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
const QUESTION = "Make this change?";

/** Runs the command on a pseudo-terminal, and types each answer once its question is on the screen. */
async function typed(root, ...answers) {
  const command = ["-c", IN_A_TERMINAL, process.execPath, BIN, "fix", "--interactive"];
  const child = spawn("python3", command, { cwd: root, env: PLAIN_ENV });
  onTestFinished(() => child.kill());
  let [screen, answered] = ["", 0];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    screen += text;
    if (screen.split(QUESTION).length - 1 > answered) child.stdin.write(answers[answered++] ?? "\x04");
  });
  const [status] = await once(child, "close");
  const tests = Object.keys(contentsOf(root)).filter((path) => path.startsWith("tests/"));
  return { status, tests, screen: stripVTControlCharacters(screen), isColoured: screen.includes("\x1b[36m") };
}

it("shows each diff, explains its keys, and writes what was accepted", async () => {
  const { status, tests, screen, isColoured } = await typed(folderWith(NOTES), "what\r", "n\r", "Y\r");
  expect({ status, isColoured }).toEqual({ status: 0, isColoured: true });
  expect(screen).toMatch(/rename to tests\/integration\/test_save.py.*\[1\/2\].*skip this change.*\[2\/2\]/s);
  expect(screen).toContain("Sorted 1 test from 1 file.");
  expect(tests).toEqual(["tests/test_disk.py", "tests/unit/test_title.py"]);
});

it.each([
  ["takes the rest on a", ["a\r"], ["tests/integration/test_save.py", "tests/unit/test_title.py"]],
  ["keeps what was accepted on q", ["y\r", "q\r"], ["tests/integration/test_save.py", "tests/test_title.py"]],
  ["writes nothing if all is declined", ["n\r", "n\r"], ["tests/test_disk.py", "tests/test_title.py"]],
])("%s", async (_, answers, tests) => {
  expect(await typed(folderWith(NOTES), ...answers)).toMatchObject({ status: 0, tests });
});

it("writes nothing on Ctrl-C, even after a yes", async () => {
  const root = folderWith(NOTES);
  expect((await typed(root, "y\r", "\x03")).status).not.toBe(0);
  expect(contentsOf(root)).toEqual(NOTES);
});

it("stops where nobody can answer", () => {
  const root = folderWith(NOTES);
  expect(fixTests(root, "fix", "-i")).toMatchObject({ status: 2, stderr: expect.stringContaining("got no answer") });
  expect(contentsOf(root)).toEqual(NOTES);
});
