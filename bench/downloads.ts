import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** It outlasts a run, so that the next one downloads nothing. */
const DOWNLOADS = join(tmpdir(), "fix-tests-bench");

type Run = (program: string, ...args: string[]) => void;

function once(name: string, fill: (run: Run, folder: string) => void): string {
  const folder = join(DOWNLOADS, name);
  if (existsSync(join(folder, ".complete"))) return folder;
  console.error(`Fetching ${name} into ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  fill(
    (program, ...args) => execFileSync(program, args, { cwd: folder, stdio: ["ignore", "ignore", "inherit"] }),
    folder,
  );
  writeFileSync(join(folder, ".complete"), "");
  return folder;
}

/** A virtual environment with axm-audit, which needs Python 3.12. Returns its `bin` folder. */
export function axmAudit(python: string): string {
  const folder = once("axm-audit", (run) => {
    run(python, "-m", "venv", ".");
    run("bin/pip", "install", "--disable-pip-version-check", "axm-audit");
  });
  return join(folder, "bin");
}

/** The unpacked source distribution of a PyPI package. */
export function sourceDistribution(name: string, python: string): string {
  const folder = once(name, (run, into) => {
    run(python, "-m", "pip", "download", "--disable-pip-version-check", "--no-deps", "--no-binary", name, name);
    for (const archive of readdirSync(into)) run("tar", "-xf", archive);
  });
  return join(folder, readdirSync(folder, { withFileTypes: true }).find((entry) => entry.isDirectory())?.name ?? "");
}

/** The `tsc` of TypeScript 6, the last that runs on Node as fix-tests does. */
export function tsc6(): string {
  const folder = once("typescript-6", (run) => run("npm", "install", "--prefix", ".", "typescript@6"));
  return join(folder, "node_modules/typescript/bin/tsc");
}
