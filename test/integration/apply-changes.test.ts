// fix-tests: scenario-name-ok
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { lazy } from "../../src/engine/collections.js";
import { blobOf } from "../../src/engine/tree/tree.js";
import { applyChanges, recover } from "../../src/workspace/apply.js";
import { readWorkspace } from "../../src/workspace/read.js";
import { contentsOf, folderWith, REPOSITORY, writeFiles } from "../support/folder.js";

const OLD = {
  "setup.cfg": "old settings",
  "tests/core/test_a.py": "a",
  "tests/core/__pycache__/test_a.pyc": "bytecode",
  "tests/test_b.py": "b",
};
const CHANGES = {
  "setup.cfg": "new settings",
  "tests/core/test_a.py": null,
  "tests/test_b.py": null,
  "tests/unit/core/test_a.py": { from: "tests/core/test_a.py" },
  "tests/integration/test_b.py": "b, edited",
};
const NEW = {
  "setup.cfg": "new settings",
  "tests/unit/core/test_a.py": "a",
  "tests/integration/test_b.py": "b, edited",
};

const argumentsFor = (job) => [join(REPOSITORY, "test/support/apply-process.js"), JSON.stringify(job)];
const inProcess = (job) => spawnSync(process.execPath, argumentsFor(job), { encoding: "utf8" });
const changesOf = (entries) => new Map(Object.entries(entries).map(([path, text]) => [path, text && blobOf(text)]));
const withoutJournal = (root) =>
  Object.fromEntries(Object.entries(contentsOf(root)).filter(([path]) => !path.startsWith(".fix-tests-journal")));

function killedAt(killAt) {
  const root = folderWith(OLD);
  expect(inProcess({ root, changes: CHANGES, killAt }).signal).toBe("SIGKILL");
  return root;
}

/** The number of the write that makes an apply's last step. */
const lastStep = lazy(() => {
  let write = 12;
  while (!("tests/unit/core/test_a.py" in contentsOf(killedAt(write)))) write++;
  return write;
});

describe("an apply", () => {
  it("writes the changes, and removes a folder in which only bytecode is left", () => {
    const root = folderWith(OLD);
    expect(inProcess({ root, changes: CHANGES }).status).toBe(0);
    expect(contentsOf(root)).toEqual(NEW);
  });

  it("keeps a folder that still holds an ignored file", async () => {
    const root = folderWith({ ".gitignore": "*.log", "old/test_a.py": "a", "old/run.log": "log" });
    await applyChanges(readWorkspace(root), changesOf({ "old/test_a.py": null }));
    expect(contentsOf(root)).toEqual({ ".gitignore": "*.log", "old/run.log": "log" });
  });

  it("keeps the permissions of files that are edited, moved or both", async () => {
    const root = folderWith({ edited: "1", moved: "2", both: "3" });
    for (const [name, mode] of Object.entries({ edited: 0o600, moved: 0o750, both: 0o444 }))
      chmodSync(join(root, name), mode);
    const workspace = readWorkspace(root);
    const changes = changesOf({ edited: "one", moved: null, both: null, "to/both": "three" });
    await applyChanges(workspace, changes.set("to/moved", workspace.tree.get("moved")), [
      { from: "both", to: "to/both" },
    ]);
    const modes = ["edited", "to/moved", "to/both"].map((path) => statSync(join(root, path)).mode & 0o777);
    expect(modes).toEqual([0o600, 0o750, 0o444]);
  });

  it("puts a folder where a file was, and a file where a folder was", async () => {
    const root = folderWith({ a: "file", "b/c": "nested" });
    await applyChanges(readWorkspace(root), changesOf({ a: null, "a/c": "nested", "b/c": null, b: "file" }));
    expect(contentsOf(root)).toEqual({ "a/c": "nested", b: "file" });
  });
});

describe("an apply that must refuse", () => {
  const refusal = async (root, workspace, changes, message) => {
    const before = contentsOf(root);
    await expect(applyChanges(workspace, changesOf(changes))).rejects.toThrow(message);
    expect(contentsOf(root)).toEqual(before);
  };

  it("notices an edit that kept the file's size and date", async () => {
    const root = folderWith({ a: "first", z: "read" });
    utimesSync(join(root, "z"), 1, 1);
    const workspace = readWorkspace(root);
    workspace.tree.get("z").bytes();
    writeFiles(root, { z: "edit" });
    utimesSync(join(root, "z"), 1, 1);
    await refusal(root, workspace, { a: null, z: "ours" }, "`z` has changed since it was read");
  });

  it("notices a file that was removed", async () => {
    const root = folderWith({ a: "first", z: "last" });
    const workspace = readWorkspace(root);
    rmSync(join(root, "z"));
    await refusal(root, workspace, { a: null, z: "ours" }, "`z` has changed");
  });

  it("overwrites no file that the tree did not know of", async () => {
    const root = folderWith({ ".gitignore": "local.py", a: "first", "local.py": "mine" });
    await refusal(root, readWorkspace(root), { a: null, "local.py": "ours" }, "`local.py` already exists");
  });

  it("writes through no symlink", async () => {
    const [root, outside] = [folderWith({ a: "first" }), folderWith()];
    symlinkSync(outside, join(root, "unit"));
    await refusal(root, readWorkspace(root), { a: null, "unit/a": "first" }, "`unit` is a symlink");
    expect(contentsOf(outside)).toEqual({});
  });

  it.each(["../a", "/a", ".git/config", "b/../../a"])("does not write %s", async (path) => {
    const root = folderWith({ a: "first" });
    await refusal(root, readWorkspace(root), { [path]: "ours" }, "is not a path in the project");
  });

  it("undoes its work when the disk fills up", () => {
    const root = folderWith(OLD);
    const { stdout } = inProcess({ root, changes: CHANGES, failAt: lastStep() });
    expect(stdout).toBe("Cannot write the changes: no space left on device. Nothing was changed.\n");
    expect(contentsOf(root)).toEqual(OLD);
  });
});

describe("on a disk that ignores letter case", () => {
  it("renames a file and a folder to another case", () => {
    const root = folderWith({ "Unit/test_A.py": "a" });
    const changes = { "Unit/test_A.py": null, "unit/test_a.py": "a" };
    expect(inProcess({ root, changes, foldCase: true }).stdout).toBe("");
    expect(contentsOf(root)).toEqual({ "unit/test_a.py": "a" });
  });

  it.each(["Unit/test_a.py", "unit/test_b.py"])("does not let %s land on a name in another case", (path) => {
    const root = folderWith({ "Unit/test_A.py": "a" });
    expect(inProcess({ root, changes: { [path]: "b" }, foldCase: true }).stdout).toContain("already exists");
    expect(contentsOf(root)).toEqual({ "Unit/test_A.py": "a" });
  });
});

describe("a killed apply", () => {
  it("leaves the old tree, the new one, or a journal that restores the old one, at each of its steps", async () => {
    const endings = [];
    for (let killAt = 1; ; killAt++) {
      const root = folderWith(OLD);
      if (inProcess({ root, changes: CHANGES, killAt }).signal !== "SIGKILL") break;
      const left = withoutJournal(root);
      const notes = await recover(root);
      if (notes.length > 0) expect(contentsOf(root)).toEqual(OLD);
      else expect([OLD, NEW]).toContainEqual(left);
      if (notes.length === 0) expect(contentsOf(root)).toEqual(left);
      endings.push(notes.length > 0 ? "restored" : "tests/test_b.py" in left ? "old" : "new");
    }
    expect(endings.join(" ")).toMatch(/^(old )+(restored ){10,}(new ?)+$/);
  });

  it("is restored although the recovery is killed too, at each of its steps", async () => {
    let killAt = 1;
    for (; ; killAt++) {
      const root = killedAt(lastStep());
      const { signal } = inProcess({ root, killAt });
      await recover(root);
      expect(contentsOf(root)).toEqual(OLD);
      if (signal !== "SIGKILL") break;
    }
    expect(killAt).toBeGreaterThan(10);
  });

  it("costs nobody an edit that was made since", async () => {
    const root = killedAt(lastStep());
    writeFiles(root, { "setup.cfg": "my edit", "tests/test_b.py": "b" });
    expect((await recover(root)).join("\n")).toContain("The old `setup.cfg` is now `setup.cfg.orig`");
    expect(contentsOf(root)).toEqual({ ...OLD, "setup.cfg": "my edit", "setup.cfg.orig": "old settings" });
  });

  it.each([
    ["another format", { version: 2, steps: [] }, "another release"],
    ["a path outside", { version: 1, steps: [{ action: "remove", path: "../a" }] }, "not a path in the project"],
  ])("keeps a journal with %s, and says why", async (_, journal, message) => {
    const root = folderWith({
      ".fix-tests-journal/steps.json": JSON.stringify(journal),
      ".fix-tests-journal/slots/0": "a",
    });
    await expect(recover(root)).rejects.toThrow(message);
    expect(readFileSync(join(root, ".fix-tests-journal/slots/0"), "utf8")).toBe("a");
  });

  it("is not looked for behind a symlink", async () => {
    const [root, outside] = [folderWith(), folderWith()];
    mkdirSync(join(outside, "slots"));
    symlinkSync(outside, join(root, ".fix-tests-journal"));
    await expect(recover(root)).rejects.toThrow("exists but is not a folder");
    expect(contentsOf(outside)).toEqual({ "slots/": "" });
  });
});

it("makes a second apply wait for the first, and then refuse", async () => {
  const pauseAt = lastStep();
  const root = folderWith(OLD);
  const workspace = readWorkspace(root);
  const first = spawn(process.execPath, argumentsFor({ root, changes: CHANGES, pauseAt }));
  await once(first.stdout, "data");
  const halfway = withoutJournal(root);

  const second = applyChanges(workspace, changesOf({ "setup.cfg": "theirs" })).catch((error) => error.message);
  await sleep(300);
  expect(withoutJournal(root)).toEqual(halfway);
  first.stdin.end();

  expect(await once(first, "exit")).toEqual([0, null]);
  expect(await second).toContain("`setup.cfg` has changed since it was read");
  expect(contentsOf(root)).toEqual(NEW);
});
