#!/usr/bin/env node
import { VERSION } from "../version.js";

const args = process.argv.slice(2);

// Hooks and editors ask for the version all the time, so that answer loads nothing else.
if (args.length === 1 && args[0] === "--version") process.stdout.write(`${VERSION}\n`);
else {
  // Node 20 optimises so eagerly that a short run spends a third of its CPU time on code that it never gets to use.
  // Later versions have a cheaper tier for that, and no such flag.
  if (process.versions.node.startsWith("20."))
    (await import("node:v8")).setFlagsFromString("--interrupt-budget=300000");
  await (await import("./program.js")).run(args);
}
