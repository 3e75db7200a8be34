import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { LIMITS } from "../../src/workspace/limits.js";
import { locate } from "../../src/workspace/locate.js";
import { openWorkspace } from "../../src/workspace/open.js";
import { readWorkspace } from "../../src/workspace/read.js";
import { committed, folderWith, git, writeFiles } from "../support/folder.js";

const pathsIn = (root) => [...readWorkspace(root).tree.keys()];

describe.each([
  ["with git", (root) => git(root, "init", "-q")],
  ["without git", () => {}],
])("a tree read %s", (_, prepare) => {
  it("leaves out what is ignored, installed or cached", () => {
    const root = folderWith({
      ".gitignore": "\uFEFF*.log\r\n/build/\r\n",
      "build/out.py": "",
      "env/pyvenv.cfg": "",
      "node_modules/a/index.js": "",
      "src/build/café.py": "",
      "src/run.log": "",
      "tests/.gitignore": "!kept.log\nlocal/\n",
      "tests/__pycache__/a.pyc": "",
      "tests/kept.log": "",
      "tests/local/test_a.py": "",
      "vendor/lib/.git": "gitdir: elsewhere",
    });
    prepare(root);
    const { tree, unlisted } = readWorkspace(root);
    expect([...tree.keys()]).toEqual([".gitignore", "src/build/café.py", "tests/.gitignore", "tests/kept.log"]);
    expect(unlisted.map(({ path, kind }) => `${path} ${kind}`)).toEqual([
      "build ignored",
      "env virtualenv",
      "node_modules node_modules",
      "src/run.log ignored",
      "tests/local ignored",
      "vendor/lib ignored",
    ]);
  });

  it("holds a symlink as its target, knows what is executable, and passes over a pipe", () => {
    const root = folderWith({ run: "" });
    prepare(root);
    chmodSync(join(root, "run"), 0o755);
    symlinkSync("..", join(root, "up"));
    execFileSync("mkfifo", [join(root, "pipe")]);
    const blobs = [...readWorkspace(root).tree].map(([path, blob]) => [path, blob.mode, `${blob.bytes()}`]);
    expect(blobs).toEqual([
      ["run", "executable", ""],
      ["up", "symlink", ".."],
    ]);
  });
});

it("keeps a tracked file that a pattern ignores", () => {
  const root = committed(folderWith({ "data/kept.log": "" }));
  writeFiles(root, { ".gitignore": "data/", "data/new.log": "" });
  expect(pathsIn(root)).toEqual([".gitignore", "data/kept.log"]);
});

it("does not start the file monitor that a repository names", () => {
  const root = committed(folderWith({ a: "" }));
  git(root, "config", "core.fsmonitor", "touch started");
  expect(pathsIn(root)).toEqual(["a"]);
  expect(existsSync(join(root, "started"))).toBe(false);
});

describe("the limits", () => {
  it("refuse too many files and too deep a nesting", () => {
    const root = folderWith({ a: "", b: "", "c/d/e/f": "" });
    expect(() => readWorkspace(root, { ...LIMITS, files: 2 })).toThrow("more than 2 files");
    expect(() => readWorkspace(root, { ...LIMITS, depth: 2 })).toThrow("`c/d/e/` is nested deeper than 2 folders");
    expect(readWorkspace(root, { ...LIMITS, files: 3, depth: 3 }).tree.size).toBe(3);
  });

  it("refuse a huge file only when it is read", () => {
    const root = folderWith({ "dump.bin": "", "test_a.py": "" });
    truncateSync(join(root, "dump.bin"), 5 * 1024 ** 3);
    truncateSync(join(root, "test_a.py"), LIMITS.codeBytes + 1);
    const { tree } = readWorkspace(root);
    expect(tree.get("dump.bin").size).toBe(5 * 1024 ** 3);
    expect(() => tree.get("dump.bin").bytes()).toThrow("it is 5120 MB, and the limit is 256 MB");
    expect(() => tree.get("test_a.py").bytes()).toThrow("`test_a.py` is too large to read");
  });
});

describe("the root", () => {
  it("needs paths that exist and are read", async () => {
    const root = folderWith({ ".gitignore": "local.py", "setup.py": "", "local.py": "" });
    expect(() => locate(["tset"], root)).toThrow("There is no file or folder `tset`.");
    await expect(openWorkspace(["local.py"], { cwd: root })).rejects.toThrow("`local.py` is ignored by git");
  });
});
