// What tsc leaves undone: it copies none of what is loaded into the runners, and it makes no program.
import { hash } from "node:crypto";
import { chmodSync, cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { bundle } from "./bundle.js";

for (const probes of ["runners/python", "runners/node"]) cpSync(`src/${probes}`, `dist/${probes}`, { recursive: true });

// The grammar's own package has a native binding, which some systems would have to compile on installing it.
for (const name of ["tree-sitter-python.wasm", "LICENSE"])
  cpSync(`node_modules/tree-sitter-python/${name}`, `dist/grammar/${name}`);

await bundle("cli/main");
await bundle("bot/sandbox/inside/main");
chmodSync("dist/cli/main.js", 0o755);

// The cache is valid for one build alone.
const sources = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
const inputs = ["package-lock.json", ...sources.sort().map((name) => `src/${name}`)];
writeFileSync("dist/build-id", hash("sha1", Buffer.concat(inputs.map((path) => readFileSync(path)))));
