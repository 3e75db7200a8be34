import { describe, expect, it } from "vitest";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { projectsOf } from "../../../src/engine/projects.js";
import { fixtureCosts } from "../../../src/engine/tools/profile.js";
import { templatesFor } from "../../../src/engine/tools/templates.js";
import { changesBetween, treeOf } from "../../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../../src/languages/all.js";
import { PYTEST, textsOf } from "../../support/tools.js";

const COPY = "tmp_path, symlinks=True, dirs_exist_ok=True)";

/** A run of five tests, each of which builds the fixture `site`. */
function timing(seconds, each, seen = {}) {
  const build = { name: "site", path: "tests/conftest.py", line: 1, scope: "function", makesFiles: true };
  const builds = [{ ...build, seconds: each, ...seen }];
  return { seconds, cases: Array(5).fill({ id: "tests/test_a.py::test_a", seconds: each, touches: [], builds }) };
}

async function tried(conftest, { seen = {}, rerun = async () => timing(2, 0.1) } = {}) {
  const tree = treeOf({ ...PYTEST, "tests/conftest.py": conftest, "tests/test_a.py": "def test_a(site): ...\n" });
  const [project] = await projectsOf(tree, LANGUAGES, DEFAULT_SETTINGS);
  const first = timing(6, 1, seen);
  const result = await templatesFor(project, tree, first, fixtureCosts(first.cases), rerun);
  return { outcome: result.outcomes[0], text: textsOf(changesBetween(tree, result.tree))["tests/conftest.py"] };
}

const fixture = (body, parameters = "tmp_path", decorator = "") =>
  `import pytest\n\n\n@pytest.fixture${decorator}\ndef site(${parameters}):\n${body.replace(/^/gm, "    ")}\n`;

describe("the rewrite", () => {
  it("builds once, and works out the path again for each copy", async () => {
    const { text } = await tried(`import os
from pathlib import Path

import pytest


@pytest.fixture()
def site(tmp_path: Path) -> Path:
    """A site."""

    root = tmp_path / "site"
    # Slow.
    os.mkdir(root)
    yield root / "docs"
`);
    expect(text).toBe(`import os
import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def site_template(tmp_path_factory: pytest.TempPathFactory) -> Path:
    tmp_path = tmp_path_factory.mktemp("site")
    root = tmp_path / "site"
    # Slow.
    os.mkdir(root)
    return tmp_path


@pytest.fixture()
def site(tmp_path: Path, site_template: Path) -> Path:
    """A site."""
    shutil.copytree(site_template, ${COPY}
    root = tmp_path / "site"
    yield root / "docs"
`);
  });

  it("carries over a path that the work itself gives", async () => {
    const { text } = await tried(fixture("return build(tmp_path)"), { seen: { givesPath: true } });
    expect(text).toContain("    return tmp_path, build(tmp_path)\n");
    expect(text).toContain(`shutil.copytree(template, ${COPY}\n    return tmp_path / path.relative_to(template)\n`);
  });

  it("handles a fixture with no value at the end of a file without a line end", async () => {
    const { text } = await tried(fixture("build(tmp_path)").trimEnd());
    expect(text).toMatch(/^import shutil\n\nimport pytest\n/);
    expect(text).toContain("    build(tmp_path)\n    return tmp_path\n\n\n@pytest.fixture\ndef site(");
  });

  it("has nothing to say about its own result", async () => {
    const { text } = await tried(fixture("build(tmp_path)"));
    expect((await tried(text)).outcome).toBeUndefined();
  });
});

it.each([
  ["a narrower fixture", fixture("build(tmp_path)", "tmp_path, monkeypatch"), {}, /uses `monkeypatch`/],
  ["a teardown", fixture("yield tmp_path\nclean(tmp_path)"), {}, /teardown/],
  ["parameters", fixture("build(tmp_path)", "tmp_path", "(params=[1])"), {}, /parametrised/],
  ["an object with state", fixture("db = open_db(tmp_path)\ndb.fill()\nreturn db"), {}, /no path/],
  ["a global that it sets", fixture('CACHE["root"] = build(tmp_path)'), {}, /changes `CACHE`/],
  ["a module that has its own `shutil`", `${fixture("build(tmp_path)")}\nshutil = None\n`, {}, /`import shutil`/],
  ["work outside its folder", fixture("build(tmp_path)"), { reachesOut: true }, /does more than build files/],
  ["files that hold their path", fixture("build(tmp_path)"), { holdsOwnPath: true }, /point at the template/],
])("leaves a fixture with %s alone", async (_, conftest, seen, reason) => {
  const { outcome, text } = await tried(conftest, { seen });
  expect(outcome).toMatchObject({ status: "impossible", reason: expect.stringMatching(reason) });
  expect(text).toBeUndefined();
});

it.each([
  ["an outcome differs", "`test_a` went from passed to failed.", /went from passed to failed/],
  ["the run is no faster", timing(6.5, 0.1), /no faster: 6.50 s against 6.00 s/],
  ["the gain could be noise", timing(5, 0.9), /gains little/],
])("drops a template if %s", async (_, result, reason) => {
  const { outcome, text } = await tried(fixture("build(tmp_path)"), { rerun: async () => result });
  expect(outcome).toMatchObject({ status: "dropped", reason: expect.stringMatching(reason) });
  expect(text).toBeUndefined();
});
