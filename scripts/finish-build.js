// What tsc leaves undone: it copies none of what is loaded into the runners, and it makes no program.
import { chmodSync, cpSync } from "node:fs";
import { bundle } from "./bundle.js";

for (const probes of ["runners/python", "runners/node"]) cpSync(`src/${probes}`, `dist/${probes}`, { recursive: true });

await bundle("cli/main");
await bundle("sandbox/inside/main");
chmodSync("dist/cli/main.js", 0o755);
