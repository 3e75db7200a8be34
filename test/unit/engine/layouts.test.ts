import { describe, expect, it } from "vitest";
import { isSampleFolder, isTestDataFolder, isTestFolder } from "../../../src/engine/layouts/folder-kinds.js";
import { folders } from "../../../src/engine/layouts/tier-folders.js";
import { folderOf, join, nameOf } from "../../../src/engine/tree/paths.js";
import { python } from "../../../src/languages/all.js";
import { diskTests, sorted, UNIT_TEST } from "../../support/sorting.js";

const SUITE = { "tests/test_title.py": UNIT_TEST, "tests/disk/test_files.py": diskTests("save") };
const NO_MOVES = { stages: { adopt: false, relocate: false, "flatten-layout": false } };

/** Python, with another layout for its suites. */
const withLayout = (layout) => ({
  projects: async (tree, options) =>
    (await python.projects(tree, options)).map((project) => ({
      ...project,
      read: (current) => ({ ...project.read(current), layout }),
    })),
});

describe("another layout", () => {
  it("can give the tier folders other names", async () => {
    const layout = folders({ unit: "small", integration: "medium", e2e: "large" });
    const { moves, findings, pyramid } = await sorted(SUITE, {}, {}, withLayout(layout));
    expect(moves.map(({ to }) => to)).toEqual(["tests/medium/test_save.py", "tests/small/test_title.py"]);
    expect(findings).toEqual([]);
    expect(pyramid.after.score).toBe(1);
  });

  it("needs no tier folders at all", async () => {
    const tierOf = ({ path }) => (path.endsWith("_io.py") ? "integration" : "unit");
    const pathFor = (path, name, tier) =>
      join(folderOf(path), name.replace(/(_io)?\.py$/, tier === "unit" ? ".py" : "_io.py"));
    const layout = {
      tierOf,
      intendedTierOf: tierOf,
      tierOfFolder: () => undefined,
      intendedTierOfFolder: () => undefined,
      pathInTier: ({ path }, tier) => pathFor(path, nameOf(path), tier),
      pathWithName: (place, name) => pathFor(place.path, name, tierOf(place)),
      subfolderProblem: () => undefined,
      describePlace: (place) => `named as ${tierOf(place)}`,
      describeTier: (_, tier) => `named as ${tier}`,
    };
    const { moves, findings, pyramid } = await sorted(SUITE, {}, {}, withLayout(layout));
    expect(moves.map(({ to }) => to)).toEqual(["tests/disk/test_save_io.py"]);
    expect(findings).toEqual([]);
    expect(pyramid.after.score).toBe(1);
  });
});

it.each([
  [
    "tests/test_title.py",
    UNIT_TEST,
    /^This file is not in a tier folder\. Its tests are unit tests \(no I\/O found\), so it should be in `tests\/unit\/`\.$/,
  ],
  ["tests/Unit/test_save.py", diskTests("save"), /^This file is in `tests\/Unit\/`\. .* in `tests\/integration\/`\.$/],
  ["test_save.py", diskTests("save"), /^This file is next to its source, .* in `tests\/integration\/`\.$/],
])("says where %s is, and where it should be", async (path, text, message) => {
  const { findings } = await sorted({ [path]: text }, {}, NO_MOVES);
  expect(findings.map((finding) => finding.message)).toEqual([expect.stringMatching(message)]);
});

describe("folder names", () => {
  it.each([
    ["tests", true, true],
    ["spec", false, true],
    ["Tests", true, false],
    ["testing", false, false],
  ])("`%s` is a test folder: %s in Python, %s in JavaScript", (name, ...expected) => {
    expect([isTestFolder(name, "python"), isTestFolder(name, "javascript")]).toEqual(expected);
  });

  it.each([
    ["examples", true, true],
    ["{{cookiecutter.name}}", true, true],
    ["docs", true, false],
    ["fixtures", false, true],
  ])("`%s` holds samples: %s in Python, %s in JavaScript", (name, ...expected) => {
    expect([isSampleFolder(name, "python"), isSampleFolder(name, "javascript")]).toEqual(expected);
  });

  it("takes `data` for test data only below a test folder", () => {
    expect([isTestDataFolder("data", "anywhere"), isTestDataFolder("data", "among-tests")]).toEqual([false, true]);
  });

  it.each(["fixture", "fixtures"])("leaves the files in `tests/%s` where they are", async (folder) => {
    expect((await sorted({ [`tests/${folder}/test_title.py`]: UNIT_TEST })).changed).toEqual([]);
  });
});
