import { execFileSync } from "node:child_process";
import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

/** A folder with these files, which goes when the test ends. */
export function folderWith(files = {}) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "fix-tests-test-")));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  const root = join(home, "project");
  mkdirSync(root);
  writeFiles(root, files);
  return root;
}

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/** Everything below `root` but .git: each file's bytes as Latin-1, a link's target, and each empty folder. */
export function contentsOf(root, prefix = "") {
  const names = readdirSync(join(root, prefix)).filter((name) => name !== ".git");
  if (names.length === 0 && prefix) return { [prefix]: "" };
  const entries = names.flatMap((name) => {
    const [path, file] = [prefix + name, join(root, prefix, name)];
    const stats = lstatSync(file);
    if (stats.isDirectory()) return Object.entries(contentsOf(root, `${path}/`));
    return [[path, stats.isSymbolicLink() ? `→ ${readlinkSync(file)}` : readFileSync(file, "latin1")]];
  });
  return Object.fromEntries(entries);
}

export function git(root, ...args) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  return execFileSync("git", [...identity, ...args], { cwd: root, encoding: "utf8", stdio: "pipe" });
}

export function committed(root) {
  git(root, "init", "-q");
  git(root, "add", "-A");
  git(root, "commit", "-qm", "Start");
  return root;
}
