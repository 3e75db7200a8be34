#!/usr/bin/env node
import { VERSION } from "../version.js";

const args = process.argv.slice(2);

// Hooks and editors ask for the version all the time, so that answer loads nothing else.
if (args.length === 1 && args[0] === "--version") process.stdout.write(`${VERSION}\n`);
else await (await import("./program.js")).run(args);
