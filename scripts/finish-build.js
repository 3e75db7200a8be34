// What tsc leaves undone: it copies none of what is loaded into the runners, and makes nothing executable.
import { chmodSync, cpSync } from "node:fs";

for (const probes of ["runners/python", "runners/node"]) cpSync(`src/${probes}`, `dist/${probes}`, { recursive: true });
chmodSync("dist/cli/main.js", 0o755);
