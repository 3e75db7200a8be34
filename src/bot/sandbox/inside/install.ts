import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import type { Config } from "../../../config/schema.js";
import { UserError } from "../../../engine/errors.js";
import type { FixOptions } from "../../../engine/model/options.js";
import { projectsOf } from "../../../engine/projects.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { runOptions } from "../../../execution/options.js";
import { LANGUAGES } from "../../../languages/all.js";
import { runnerNamed } from "../../../runners/all.js";
import { writeBlob } from "../../../workspace/disk-blob.js";
import { readWorkspace } from "../../../workspace/read.js";
import { INSTALLED_DESCRIPTOR } from "../protocol.js";

// The install step has network access and the test step has none. They share no folder, so an archive is passed between
// them. The project has the same path in both, because a virtual environment cannot be moved.

const ROOT = join(homedir(), "project");
const MAX_LOG_BYTES = 64 * 2 ** 20;

export async function install(tree: Tree, config: Config): Promise<null> {
  for (const [path, blob] of tree) {
    mkdirSync(dirname(join(ROOT, path)), { recursive: true });
    writeBlob(join(ROOT, path), blob);
  }
  const hasUv = spawnSync("uv", ["--version"]).status === 0;
  const installers = (await projectsOf(tree, LANGUAGES, config)).map(({ root, runner }) =>
    runnerNamed(runner).installer(tree, root, { hasUv }),
  );
  // The packages of a workspace share one installer.
  const distinct = new Map(installers.map((installer) => [JSON.stringify(installer), installer]));
  for (const { folder, commands } of distinct.values())
    for (const command of commands) run(command, join(ROOT, folder));
  run(["tar", "--create", "."], ROOT, ["ignore", INSTALLED_DESCRIPTOR]);
  return null;
}

export function unpack(config: Config): Promise<FixOptions> {
  mkdirSync(ROOT, { recursive: true });
  run(["tar", "--extract"], ROOT, [INSTALLED_DESCRIPTOR, "pipe"]);
  return runOptions({ origin: readWorkspace(ROOT), config });
}

type Stream = "ignore" | "pipe" | number;

function run([program = "", ...args]: readonly string[], cwd: string, streams: Stream[] = ["ignore", "pipe"]): void {
  // A Python downloaded by uv would be outside the archive. setuptools-scm has no `.git` to read a version from.
  const env = { UV_PYTHON_DOWNLOADS: "never", SETUPTOOLS_SCM_PRETEND_VERSION: "0.0.0", ...process.env };
  const options = { cwd, env, encoding: "utf8", maxBuffer: MAX_LOG_BYTES } as const;
  const { status, error, stdout, stderr } = spawnSync(program, args, { ...options, stdio: [...streams, "pipe"] });
  if (status === 0) return;
  const output = error?.message ?? (stderr || stdout || "").trim().slice(-600);
  throw new UserError(`The dependencies could not be installed. \`${[program, ...args].join(" ")}\` failed: ${output}`);
}
