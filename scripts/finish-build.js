// The build steps after tsc: copy the files that are not TypeScript, and bundle the programs.
import { hash } from "node:crypto";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { bundle } from "./bundle.js";

// Probes are loaded into the test runner's own process.
for (const probes of readdirSync("src/runners").map((name) => `runners/${name}/probes`)) {
  if (existsSync(`src/${probes}`)) cpSync(`src/${probes}`, `dist/${probes}`, { recursive: true });
}

// The grammar's own package has a native binding, which some systems would have to compile on installing it.
for (const name of ["tree-sitter-python.wasm", "LICENSE"])
  cpSync(`node_modules/tree-sitter-python/${name}`, `dist/grammar/${name}`);

await bundle("cli/main");
await bundle("bot/sandbox/inside/main");
chmodSync("dist/cli/main.js", 0o755);

// The cache is valid for one build only.
const sources = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
const inputs = ["package-lock.json", ...sources.sort().map((name) => `src/${name}`)];
writeFileSync("dist/build-id", hash("sha1", Buffer.concat(inputs.map((path) => readFileSync(path)))));
