import { describe, expect, it } from "vitest";
import { check } from "../../../src/engine/check.js";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { LANGUAGES, treeOf } from "../../../src/index.js";

// In these projects `§` is a place for a comment, and `LOCAL` and `TITLE` are names that mean nothing.

const NODE = {
  "package.json": '{ "bin": { "till": "bin/till.js" }, "scripts": { "test": "vitest" } }',
  "bin/till.js": '§ const LOCAL = process.argv[2]; console.log(LOCAL === "list");',
  "src/drivers/disk.ts": "export § default function driver() {}",
  "src/drivers/cloud.ts": "export default § function driver() {}",
  "src/store.ts": `
import { readFileSync } from "node:fs";
let LOCAL;
let other;
export function load() { if (! § LOCAL) { LOCAL § = readFileSync("a"); } }
export function peek() { if (!other) { § readFileSync("a"); } }
export function save() { readFileSync("a"); }`,
  "test/options.ts": 'export const SLOW = { tags: ["e2e"] };',
  "test/a.test.ts": `
import Database from "better-sqlite3";
import { execSync } from "node:child_process";
import fs from "node:fs";
import { expect, it, vi } from "vitest";
import driver from "../src/drivers/disk.js";
import { load, peek, save } from "../src/store.js";
import { SLOW } from "./options.js";
it("TITLE", () => { § new Database("real.db"); });
it("assigned", () => { § const LOCAL = () => ""; fs.readFileSync = LOCAL; save(); });
it("cache", () => { load(); });
it("branch", () => { peek(); });
it("not called", () => { expect(save § ).toBeDefined(); });
it("options", { ...SLOW }, () => { § });
it("subcommand", () => { execSync("npx till list"); });
it("argument", () => { execSync("npx till server"); });
it("default export", () => { driver(); });`,
  "test/b.test.ts": `
import { it, vi } from "vitest";
import { save } from "../src/store.js";
vi.mock("../src/store.js", { § spy: true });
it("spied", () => { save(); });`,
  "test/c.test.ts": `
import { it, vi } from "vitest";
import { save } from "../src/store.js";
vi.mock("../src/store.js", () => { § return {}; });
it("replaced", () => { save(); });`,
};

const PYTHON = {
  "pyproject.toml": '[project.scripts]\ntill = "till.cli:main"\n[tool.pytest.ini_options]\npythonpath = ["."]\n',
  "till/__init__.py": "",
  "till/cli.py": 'import sys\ndef main(): §\n  return sys.argv[1] == "list"\n',
  "till/words.py": 'def greet(LOCAL): §\n  return "server"\n',
  "till/store.py": `MODES = ("disk",)
def save(mode): §
  if mode == MODES[0]: open("a", "w")
`,
  "till/web.py": `from fastapi import FastAPI §
app = FastAPI()
@other_route("/a")
def handler(): open("a")
`,
  "tests/test_a.py": `import subprocess
from fastapi.testclient import TestClient
from till.store import save
from till.web import app
def test_branch(): §
  LOCAL = "disk"
  save(LOCAL)
def test_subcommand(): subprocess.run(["till", "list"])
def test_argument(): subprocess.run(["till", "server"])
def test_not_a_script(): subprocess.run(["python", "till/store.py"])
def test_not_a_route(): TestClient(app).get("/a")
`,
};

const MISLEADING = `:memory: mock server tags importActual .toThrow other = 1 == "disk" "server" argv __main__ @app.get(`;

async function verdicts(files, { comment = "", local = "value", title = "plain" }) {
  const texts = Object.entries(files).map(([path, text]) => [
    path,
    text.replaceAll("§", comment).replaceAll("LOCAL", local).replaceAll("TITLE", title),
  ]);
  const { tests } = await check(treeOf(Object.fromEntries(texts)), LANGUAGES, DEFAULT_SETTINGS);
  return tests.map(({ tier, subject }) => [tier, ...subject].join(" "));
}

describe.each([
  {
    language: "TypeScript",
    files: NODE,
    comment: `/* ${MISLEADING} */`,
    expected: [
      "integration",
      "unit save",
      "integration load",
      "unit peek",
      "unit",
      "e2e",
      "e2e list",
      "e2e",
      "unit disk",
      "integration save",
      "unit",
    ],
  },
  {
    language: "Python",
    files: PYTHON,
    comment: `# ${MISLEADING}`,
    expected: ["unit save", "e2e list", "e2e till", "integration", "unit"],
  },
])("tiers and subjects in $language", ({ files, comment, expected }) => {
  it.each([
    ["as written", {}],
    ["with comments", { comment }],
    ["with a variable named server", { local: "server" }],
    ["with a variable named argv", { local: "argv" }],
    ["with an unusual variable name", { local: files === NODE ? "$cache" : "_c" }],
    ["with another title", { title: "is not :memory:" }],
  ])("are the same %s", async (_, variant) => {
    expect(await verdicts(files, variant)).toEqual(expected);
  });
});
