// npm runs this to build the package, also when it is installed from a git URL.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const npm = (args) => execSync(`npm ${args}`, { stdio: ["ignore", process.stderr, "inherit"] });

// In a global install from git, which is what pre-commit makes, npm gives the clone none of its dependencies.
if (process.env.npm_config_global === "true" && !existsSync("node_modules/typescript")) {
  npm("ci --global=false --prefix=. --include=dev --ignore-scripts --no-audit --no-fund");
}
npm("run --silent build");
