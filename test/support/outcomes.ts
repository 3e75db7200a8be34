import { execFile } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { folderWith, REPOSITORY } from "./folder.js";

// These ask the runners directly. The product's own runners are under test, and so cannot be the oracle.

/** Plugins that take long to load, each with the word that shows that a project needs it. */
const SLOW_PLUGINS = { xdist: "xdist", cov: "--cov", recording: "vcr", syrupy: "snapshot" };

function run(command, args, cwd) {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: "1", CI: "true" };
  return new Promise((resolve) =>
    execFile(command, args, { cwd, env }, (_, stdout, stderr) => resolve(stdout + stderr)),
  );
}

/** "id outcome" for each test and parameter, sorted, from a real run on a copy. `rename` maps the ids. */
export async function outcomesOf(runner, files, rename = (id) => id) {
  const root = folderWith(files);
  return (runner === "pytest" ? await pytestOutcomes(root, files, rename) : await nodeOutcomes(root, runner)).sort();
}

async function pytestOutcomes(root, files, rename) {
  const text = Object.values(files).join();
  const off = Object.entries(SLOW_PLUGINS).flatMap(([name, word]) => (text.includes(word) ? [] : ["-p", `no:${name}`]));
  const printed = await run(
    "pytest",
    ["-v", "-p", "no:cacheprovider", "--continue-on-collection-errors", ...off],
    root,
  );
  const results = printed.matchAll(/^(\S+?::[^\s[]+)(\[.*\])?(?: <- \S+)? (PASSED|FAILED|SKIPPED|XFAIL|XPASS|ERROR)/gm);
  return [
    ...[...results].map(([, id, parameters = "", outcome]) => `${rename(id)}${parameters} ${outcome}`),
    ...(printed.match(/ERROR collecting/g) ?? []),
  ];
}

/** Titles are computed at run time, so they stand for the ids. */
async function nodeOutcomes(root, runner) {
  symlinkSync(join(REPOSITORY, "node_modules"), join(root, "node_modules"));
  const report = join(root, "../report.json");
  const flags = runner === "vitest" ? ["run", "--reporter=json"] : ["--ci", "--json"];
  await run(join(REPOSITORY, "node_modules/.bin", runner), [...flags, `--outputFile=${report}`], root);
  return JSON.parse(readFileSync(report, "utf8")).testResults.flatMap(({ status, assertionResults }) =>
    assertionResults.length > 0 ? assertionResults.map((test) => `${test.title} ${test.status}`) : [`file ${status}`],
  );
}
