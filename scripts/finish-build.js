// What tsc leaves undone: it copies no Python, and makes nothing executable.
import { chmodSync, cpSync } from "node:fs";

cpSync("src/runners/python", "dist/runners/python", { recursive: true });
chmodSync("dist/cli/main.js", 0o755);
