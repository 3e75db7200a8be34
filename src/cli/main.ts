#!/usr/bin/env node
import { VERSION } from "../version.js";

const args = process.argv.slice(2);

// Hooks and editors ask for the version often, so load nothing else for it.
if (args.length === 1 && args[0] === "--version") process.stdout.write(`${VERSION}\n`);
else {
  // Node 20 optimises code too early: a short run spends a third of its CPU time on that, with no benefit. Later
  // versions have a cheaper compiler tier, and do not have this flag.
  if (process.versions.node.startsWith("20."))
    (await import("node:v8")).setFlagsFromString("--interrupt-budget=300000");
  await (await import("./program.js")).run(args);
}
