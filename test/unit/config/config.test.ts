import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import published from "../../../schema.json" with { type: "json" };
import { parseConfig } from "../../../src/config/config.js";
import { CONFIG_PATH, DEFAULT_CONFIG } from "../../../src/config/defaults.js";
import { findConfig } from "../../../src/config/find.js";
import { configSchema, jsonSchema } from "../../../src/config/schema.js";
import { configTemplate } from "../../../src/config/template.js";
import { treeOf } from "../../../src/engine/tree/tree.js";

describe("parseConfig", () => {
  it.each(["", "\n", "# all comments\n", "---\n", "version: 1\n", "keep:\n  # - legacy\nstages:\n"])(
    "takes %j for the defaults",
    (text) => expect(parseConfig(text, CONFIG_PATH)).toEqual(DEFAULT_CONFIG),
  );

  it.each([
    [CONFIG_PATH, "minSplit: 2\nstages:\n  merge: false\nkeep: [legacy]\n"],
    ["pyproject.toml", '[tool.fix-tests]\nminSplit = 2\nkeep = ["legacy"]\n[tool.fix-tests.stages]\nmerge = false\n'],
    ["package.json", '{\n\t"fix-tests": {\n\t\t"minSplit": 2, "keep": ["legacy"], "stages": {"merge": false}\n\t}\n}'],
  ])("reads %s", (path, text) => {
    expect(parseConfig(text, path)).toEqual({
      ...DEFAULT_CONFIG,
      minSplit: 2,
      keep: ["legacy"],
      stages: { merge: false },
    });
  });

  it.each([
    ["mixed: keep\nminsplit: 2", "2: Unknown key `minsplit`. Did you mean `minSplit`?"],
    ["max-lines: 2", "1: Unknown key `max-lines`. Did you mean `maxLines`?"],
    ["stages:\n  adopt: true\n  renmae: false", "3: Unknown key `stages.renmae`. Did you mean `rename`?"],
    ["testCommand:\n  pytset: x", "2: Unknown key `testCommand.pytset`. Did you mean `pytest`?"],
    ["colour: red", "1: Unknown key `colour`. The keys are version, minSplit,"],
    ["\nmixed: Split", '2: `mixed` must be `keep` or `split`, not "Split". Did you mean `split`?'],
    ["minSplit: 0", "1: `minSplit` must be at least 1, not 0."],
    ["minSplit: 1.5", "1: `minSplit` must be a whole number, not 1.5."],
    ["enforce: yes", '1: `enforce` must be true or false, not "yes".'],
    ["keep: legacy", '1: `keep` must be a list, not "legacy".'],
    ["keep:\n  - a\n  - 3", "3: `keep.1` must be text, not 3."],
    ["testCommand: [pytest]", "1: `testCommand` must be text, not a list."],
    ["version: 2", "1: `version` must be `1`, not 2. A later format needs a later release"],
    ["- a", "1: The config must be a map of keys to values, not a list."],
    ["verify: x\nminSplit: x", "1: `verify`"],
    ["mixed: keep\nmixed: split", "2: Map keys must be unique."],
    ["stages:\n\tmerge: false", "2: Tabs are not allowed as indentation."],
    ["mixed: keep\nkeep:\n  - *.py", "3: Unresolved alias"],
  ])("names the line and the cause in %j", (text, message) => {
    expect(() => parseConfig(text, CONFIG_PATH)).toThrow(`${CONFIG_PATH}:${message}`);
  });

  it.each([
    ["pyproject.toml", "[tool.other]\nmixd = 1\n\n[tool.fix-tests]\n# mixd = 2\nmixd = 3", ":6: Unknown key `mixd`"],
    ["pyproject.toml", "[tool.fix-tests]\nmixed = split", ":2: Invalid TOML"],
    ["package.json", '{\n"mixed": 1,\n"fix-tests": {\n"mixed": 2}}', ":4: `mixed` must be"],
  ])("names the line in %s", (path, text, message) => {
    expect(() => parseConfig(text, path)).toThrow(path + message);
  });
});

describe("findConfig", () => {
  const text = "# café\nminSplit: 2\nkeep: [réel]\n";
  it.each(
    Object.entries({
      "UTF-8 with a mark": Buffer.from(`\uFEFF${text}`),
      "UTF-16": Buffer.from(`\uFEFF${text}`, "utf16le"),
      "Latin-1": Buffer.from(text, "latin1"),
      CRLF: text.replaceAll("\n", "\r\n"),
      CR: text.replaceAll("\n", "\r"),
      "copied from a web page": text.replaceAll(": ", ":\u00A0"),
    }),
  )("reads a file saved as %s", async (_, content) => {
    const { config } = await findConfig(treeOf({ [CONFIG_PATH]: content }));
    expect(config).toEqual({ ...DEFAULT_CONFIG, minSplit: 2, keep: ["réel"] });
  });

  it("prefers our own file, and the nearest config", async () => {
    const tree = treeOf({
      [CONFIG_PATH]: "minSplit: 1",
      "package.json": '{"fix-tests": {"minSplit": 2}}',
      "api/pyproject.toml": "[tool.fix-tests]\nminSplit = 3",
    });
    expect(await findConfig(tree)).toMatchObject({ path: CONFIG_PATH, config: { minSplit: 1 } });
    expect(await findConfig(tree, "api/tests")).toMatchObject({ path: "api/pyproject.toml", config: { minSplit: 3 } });
  });

  it("leaves alone files that have no section of ours, even broken ones", async () => {
    const tree = treeOf({ "pyproject.toml": "[broken", "package.json": '{"devDependencies": {"fix-tests": "1"}}' });
    expect(await findConfig(tree)).toEqual({ config: DEFAULT_CONFIG });
  });
});

it("publishes the schema as it is (`npm run schema` writes it)", () => {
  expect(published).toEqual(jsonSchema());
});

it("writes a template that means the defaults, and whose every example is valid", () => {
  const template = configTemplate(["Found tests."], []);
  expect(parseConfig(template, CONFIG_PATH)).toEqual(DEFAULT_CONFIG);
  const chosen = template.replace(/^# (?=[a-z]\w+:| )/gm, "");
  expect(["$schema", ...Object.keys(parse(chosen))]).toEqual(Object.keys(configSchema.shape));
  expect(parseConfig(chosen, CONFIG_PATH)).toMatchObject({ minCoverage: 80, stages: { rename: false } });
});
