// Checks that imports point inward, to src/engine, with no cycle. Usage: check-imports.js [SOURCE_FOLDER]
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { ts } from "ts-morph";

/** From the inside out. A part may import the layers before its own. */
const LAYERS = [
  ["engine", "version.ts"],
  ["languages", "report", "workspace"],
  ["runners"],
  ["languages/all.ts", "config"],
  ["execution"],
  ["local"],
  ["bot/sandbox", "bot/github", "bot/queue"],
  ["bot/worker", "bot/webhook"],
  ["bot/service", "mcp", "index.ts"],
  ["cli"],
];

/** These use no disk, network or process. `node:module` only loads parsers and encodings, and threads only parse. */
const PURE = ["engine", "languages"];
const PURE_BUILTINS = [
  "node:buffer",
  "node:crypto",
  "node:module",
  "node:os",
  "node:path",
  "node:util",
  "node:worker_threads",
];

const source = process.argv[2] ?? "src";
const partOf = (file) =>
  LAYERS.flat().includes(file) ? file : file.split("/", file.startsWith("bot/") ? 2 : 1).join("/");
const layerOf = (file) => LAYERS.findIndex((parts) => parts.includes(partOf(file)));
const errors = new Set();
const imports = new Map();

for (const file of readdirSync(source, { recursive: true }).filter((name) => name.endsWith(".ts"))) {
  const text = readFileSync(join(source, file), "utf8");
  const specifiers = ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
  const targets = specifiers
    .filter((specifier) => specifier.startsWith("."))
    .map((specifier) => posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".ts"));
  imports.set(file, targets);

  if (layerOf(file) < 0) errors.add(`${partOf(file)} is in no layer: add it to scripts/check-imports.js`);
  for (const target of targets) {
    if (partOf(target) !== partOf(file) && layerOf(target) >= layerOf(file)) {
      errors.add(`${file} imports ${target}, which is not in an inner layer`);
    }
  }
  for (const builtin of specifiers.filter((specifier) => specifier.startsWith("node:"))) {
    if (PURE.includes(partOf(file)) && !PURE_BUILTINS.includes(builtin))
      errors.add(`${file} is pure, but imports ${builtin}`);
  }
}

const done = new Set();
function findCycles(file, trail) {
  if (trail.includes(file)) errors.add(`cycle: ${[...trail.slice(trail.indexOf(file)), file].join(" → ")}`);
  else if (!done.has(file)) {
    for (const target of imports.get(file) ?? []) findCycles(target, [...trail, file]);
    done.add(file);
  }
}
for (const file of imports.keys()) findCycles(file, []);

console.log(errors.size > 0 ? [...errors].join("\n") : `Imports point inward in all ${imports.size} files.`);
process.exitCode = errors.size > 0 ? 1 : 0;
