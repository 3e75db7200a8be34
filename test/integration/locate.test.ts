import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { locate } from "../../src/workspace/locate.js";
import { committed, folderWith } from "../support/folder.js";

describe("the root", () => {
  const MONOREPO = { "package.json": "{}", "packages/a/package.json": "{}", "packages/a/tests/package.json": "{}" };

  it("is the top of the git repository, and the paths are the scope", () => {
    const root = committed(folderWith(MONOREPO));
    expect(locate([], root)).toEqual({ root, scope: undefined });
    expect(locate([], join(root, "packages/a"))).toEqual({ root, scope: ["packages/a"] });
    expect(locate(["a/tests/", "../package.json"], join(root, "packages")).scope).toEqual([
      "packages/a/tests",
      "package.json",
    ]);
  });

  it("is, without git, the outermost project up to the current folder, or else the nearest", () => {
    const root = folderWith(MONOREPO);
    expect(locate(["packages/a/tests"], root).root).toBe(root);
    expect(locate([], join(root, "packages/a/tests"))).toEqual({ root: join(root, "packages/a"), scope: ["tests"] });
  });

  it("is the folder around the tests where nothing marks a project", () => {
    const root = folderWith({ "tests/core/test_a.py": "" });
    expect(locate([join(root, "tests/core/test_a.py")], "/")).toEqual({ root, scope: ["tests/core/test_a.py"] });
    expect(locate([root], "/")).toEqual({ root, scope: undefined });
  });

  it("is not a repository that ignores the project", () => {
    const root = committed(folderWith({ ".gitignore": "scratch/", "package.json": "{}", "scratch/p/setup.py": "" }));
    expect(locate(["scratch/p"], root)).toEqual({ root: join(root, "scratch/p"), scope: undefined });
  });

  it("is one for all paths", () => {
    const [one, other] = [folderWith({ "setup.py": "" }), folderWith({ "setup.py": "" })];
    expect(() => locate([one, other], "/")).toThrow("are in different projects");
  });
});
