import { expect, it } from "vitest";
import { DEFAULT_CONFIG } from "../../../src/config/defaults.js";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { projectsOf } from "../../../src/engine/projects.js";
import { profileOf } from "../../../src/engine/tools/profile.js";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../../src/languages/all.js";
import { PYTEST } from "../../support/tools.js";

const [UNIT, INTEGRATION] = ["tests/unit/test_a.py::test_a", "tests/integration/test_b.py::test_b"];

async function profiled(...cases) {
  const tree = treeOf({
    ...PYTEST,
    "tests/unit/test_a.py": "def test_a(): ...\n",
    "tests/integration/test_b.py": "def test_b(): ...\n",
  });
  const [project] = await projectsOf(tree, LANGUAGES, DEFAULT_SETTINGS);
  const complete = cases.map((run) => ({ seconds: 0, touches: [], builds: [], ...run }));
  return profileOf(project.read(tree), complete, DEFAULT_CONFIG.budgets);
}

const build = (scope, seconds, more = {}) => ({
  name: scope,
  path: "tests/unit/test_a.py",
  line: 1,
  scope,
  seconds,
  ...more,
});

it("holds the slowest case of each test to the budget of its tier", async () => {
  const cases = [0.005, 0.02].map((seconds) => ({ id: UNIT, seconds }));
  const { overBudget } = await profiled(...cases, { id: INTEGRATION, seconds: 0.4 });
  expect(overBudget).toEqual([{ id: UNIT, tier: "unit", seconds: 0.02, budget: 0.01 }]);
});

it("does not blame a test for the wide fixture that is built in its turn", async () => {
  const { overBudget } = await profiled({ id: UNIT, seconds: 2.001, builds: [build("session", 2)] });
  expect(overBudget).toEqual([]);
});

it("adds up each fixture with its teardown, and leaves out those of libraries", async () => {
  const builds = [
    build("function", 1),
    build("function", 0.5, { isTeardown: true }),
    build("class", 9, { path: "/lib.py" }),
  ];
  const { fixtures } = await profiled({ id: UNIT, builds }, { id: UNIT, builds });
  expect(fixtures).toMatchObject([{ name: "function", builds: 2, seconds: 3, saving: 1.5 }]);
});

it("counts set-up for everyone as a stray write, but not against a test's tier", async () => {
  const touches = [{ kind: "write", zone: "home", target: "~/.rc", path: "tests/conftest.py", isShared: true }];
  const { unitIo, strayWrites } = await profiled({ id: UNIT, touches });
  expect(unitIo).toEqual([]);
  expect(strayWrites).toMatchObject([{ id: UNIT, touches: [{ target: "~/.rc" }] }]);
});
