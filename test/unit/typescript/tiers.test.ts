import { expect, it } from "vitest";
import { check } from "../../../src/engine/check.js";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { typescript } from "../../../src/languages/all.js";

const SOURCE = `
import fs, { readFileSync, writeFileSync } from "node:fs";
import http from "node:http";
import { DatabaseSync } from "node:sqlite";

export class Repo {
  constructor(private path: string) {}
  static open(path: string) { return new Repo(path); }
  name() { return this.path; }
  all() { return this.#read(); }
  #read() { return readFileSync(this.path); }
}
export class Archive extends Repo {}
export function createRepo() { const all = () => readFileSync("a"); return { all }; }
export const commands = { load: (path) => readFileSync(path), sum: () => 1 };

export function report(options) { if (options.to) writeFileSync(options.to, ""); }
export function save(path, { dryRun = false } = {}) {
  if (!path) throw new Error("No path.");
  if (dryRun) return;
  writeFileSync(path, "");
}
export function dispatch(name) { switch (name) { case "load": return readFileSync("a"); case "sum": return 1; } }
const cache = new Map();
export function cached(path) { if (!cache.has(path)) cache.set(path, readFileSync(path)); return cache.get(path); }

export const ping = () => fetch("http://127.0.0.1");
export const openDb = (path) => new DatabaseSync(path);
export const app = () => http.createServer(() => {});
`;

const HEAD = `
import { execFile, execFileSync, execSync, fork, spawnSync } from "node:child_process";
import fs from "node:fs";
import { readFile } from "node:fs/promises";
import http from "node:http";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, it, vi } from "vitest";
import * as lib from "../src/index.js";

const BIN = fileURLToPath(new URL("../bin/till.js", import.meta.url));
const run = (...args) => execFileSync(process.execPath, [BIN, ...args]);
`;

async function verdictOn(body) {
  const tree = treeOf({
    "package.json": '{ "bin": { "till": "bin/till.js" }, "scripts": { "test": "vitest" } }',
    "bin/till.js": 'console.log(process.argv[2] === "list");',
    "src/index.ts": SOURCE,
    "test/one.test.ts": `${HEAD}\nit("runs", async () => { ${body} });`,
  });
  const [{ tier, subject }] = (await check(tree, [typescript], DEFAULT_SETTINGS)).tests;
  return [tier, ...subject].join(" ");
}

it.each([
  ['await readFile("a")', "integration"],
  ['await promisify(fs.readFile)("a")', "integration"],
  ['const { rmSync: remove } = await import("node:fs"); remove("a")', "integration"],
  ['spawnSync("git", ["status"])', "integration"],
  ['new lib.Repo("a").name()', "unit Repo"],
  ['lib.Repo.open("a").all()', "integration Repo"],
  ['new lib.Archive("a").all()', "integration Archive"],
  ["const { all } = lib.createRepo(); all()", "integration createRepo"],
  ['["a"].map(lib.commands.load)', "integration commands"],
  ["lib.commands.sum()", "unit commands"],
  ["expect(lib.cached).toBeDefined()", "unit"],
  ['lib.cached("a")', "integration cached"],
  ["lib.report({})", "unit report"],
  ['lib.report({ to: "a" })', "integration report"],
  ['lib.save("a")', "integration save"],
  ['lib.save("a", { dryRun: true })', "unit save"],
  ['lib.save("a", { dryRun: true }); lib.save("b")', "integration save"],
  ['expect(() => lib.save("")).toThrow()', "unit save"],
  ['lib.dispatch("load")', "integration dispatch"],
  ['lib.dispatch("sum")', "unit dispatch"],
  ['vi.spyOn(fs, "readFileSync").mockReturnValue(""); fs.readFileSync("a")', "unit"],
  ['vi.stubGlobal("process", {}); spawnSync("git", ["status"])', "integration"],
  ['class Store { open() { this.read = fs.readFileSync; } } fs.readFileSync("mock")', "integration"],
  ['const real = fs.rmSync; fs.rmSync = (path) => real(path); fs.rmSync("a"); fs.rmSync = real', "integration"],
  ['const real = fs.rmSync; fs.rmSync = () => {}; fs.rmSync("a"); fs.rmSync = real', "unit"],
  ['fs.readFileSync = memoize(fs.readFileSync); fs.readFileSync("a")', "integration"],
  ['globalThis.WebSocket = require("ws"); new WebSocket("ws://127.0.0.1")', "integration"],
  ['const { importActual } = vi; vi.doMock("fs", () => importActual("fs")); fs.rmSync("a")', "integration"],
  ["await lib.ping()", "integration ping"],
  ['vi.stubGlobal("fetch", vi.fn()); await lib.ping()', "unit ping"],
  ['lib.openDb("a.db")', "integration openDb"],
  ['lib.openDb(":memory:")', "unit openDb"],
  ["lib.app()", "unit app"],
  ['http.createServer().listen(0); await fetch("http://127.0.0.1")', "integration"],
  ['lib.app().listen(0); await fetch("http://127.0.0.1")', "e2e app"],
  ['run("list")', "e2e list"],
  ['run("--help")', "e2e"],
  ['fork(BIN, ["list"])', "e2e list"],
  ['execSync("npx till list")', "e2e list"],
  ['await promisify(execFile)("node", [BIN, "list"])', "e2e list"],
])("%s is %s", async (body, verdict) => {
  expect(await verdictOn(body)).toBe(verdict);
});
