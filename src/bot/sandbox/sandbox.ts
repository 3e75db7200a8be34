import { spawn } from "node:child_process";
import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { UserError } from "../../engine/errors.js";
import { ancestors, isWithin } from "../../engine/tree/paths.js";
import { MEGABYTE } from "../../workspace/limits.js";
import { bubblewrapCommand, visiblePaths } from "./bubblewrap.js";
import { memoryGauge } from "./memory.js";

export interface Sandbox {
  /** False if the operator turned off bubblewrap. Time, memory and output are still limited. */
  readonly enabled: boolean;
  readonly seconds: number;
  readonly memoryMb: number;
  readonly diskMb: number;
  readonly outputMb: number;
  readonly processes: number;
  /** Extra readable folders, such as a toolchain. Their `bin` folders come first on the PATH. */
  readonly paths: readonly string[];
  /** Environment variables for the install step, such as a proxy or a package index. */
  readonly installEnv: Readonly<Record<string, string>>;
}

export interface SandboxCommand {
  readonly command: readonly string[];
  readonly input?: string;
  /** Open files to pass as descriptors 3 and up. The sandbox never sees their paths. */
  readonly files?: readonly number[];
  readonly network?: boolean;
}

export interface SandboxExit {
  readonly code: number | null;
  readonly output: Buffer;
  /** The last part of its standard error. */
  readonly errors: string;
}

const MEMORY_POLL_MS = 250;
const ERRORS_KEPT = 4000;
const PACKAGE = join(dirname(fileURLToPath(import.meta.url)), "../../..");

const HOME = "/tmp/fix-tests-job";

export function engineCommand({ memoryMb }: Sandbox): string[] {
  // Set V8's heap limit above ours. Otherwise V8 would crash first, with no useful message.
  return [process.execPath, `--max-old-space-size=${memoryMb * 2}`, join(PACKAGE, "dist/bot/sandbox/inside/main.js")];
}

/** Our code and Node's. Not our package's root folder, which may contain the .env file and the queue. */
function readable({ paths }: Sandbox): string[] {
  const packages = [PACKAGE, ...ancestors(PACKAGE)].map((folder) => `${folder}/node_modules`);
  const node = [dirname(process.execPath), join(dirname(process.execPath), "../lib/node_modules")];
  return [join(PACKAGE, "dist"), join(PACKAGE, "package.json"), ...packages, ...node, ...paths];
}

/** The mounted folder that would let a job read this file, if any. */
export function exposingFolder(sandbox: Sandbox, file: string): string | undefined {
  const real = realpathSync(file);
  const visible = visiblePaths({ readable: readable(sandbox), network: true });
  return visible.find((path) => isWithin(real, realpathSync(path).replace(/^\/$/, "")));
}

/** Throws a `UserError` if the command exceeds a limit. All processes that it started end with it. */
export function runSandboxed(sandbox: Sandbox, { command, input, files = [], network = false }: SandboxCommand) {
  const bins = [...sandbox.paths.map((path) => join(path, "bin")), dirname(process.execPath)];
  const PATH = [...bins, "/usr/local/bin", "/usr/bin", "/bin"].join(":");
  const env = { PATH, HOME, USER: "nobody", LANG: "C.UTF-8", CI: "true", ...(network ? sandbox.installEnv : {}) };
  const { diskMb, processes } = sandbox;
  const limits = { readable: readable(sandbox), network, env, diskBytes: diskMb * MEGABYTE, processes };
  const [program = "", ...args] = sandbox.enabled ? bubblewrapCommand(limits, command) : command;
  const residentBytes = memoryGauge();

  return new Promise<SandboxExit>((resolve, reject) => {
    // A job can read the environment of bubblewrap, the sandbox's first process. So do not pass ours.
    const child = spawn(program, args, {
      env: { PATH },
      cwd: "/",
      detached: true,
      stdio: ["pipe", "pipe", "pipe", ...files],
    });
    const chunks: Buffer[] = [];
    let size = 0;
    let errors = "";
    let exceeded: UserError | undefined;

    const stop = (limit: string, variable: string) => {
      exceeded ??= new UserError(`The job exceeded this installation's limit of ${limit} (\`${variable}\`).`);
      child.kill("SIGKILL");
    };
    const deadline = setTimeout(() => stop(`${sandbox.seconds} s`, "FIX_TESTS_TIME_LIMIT_S"), sandbox.seconds * 1000);
    const watch = setInterval(() => {
      if (residentBytes(child.pid ?? -1) <= sandbox.memoryMb * MEGABYTE) return;
      stop(`${sandbox.memoryMb} MB of memory`, "FIX_TESTS_MEMORY_MB");
    }, MEMORY_POLL_MS);
    const count = (chunk: Buffer) => {
      size += chunk.length;
      if (size > sandbox.outputMb * MEGABYTE) stop(`${sandbox.outputMb} MB of output`, "FIX_TESTS_OUTPUT_MB");
    };

    child.stdout?.on("data", count).on("data", (chunk: Buffer) => exceeded || chunks.push(chunk));
    child.stderr?.on("data", count).on("data", (chunk: Buffer) => {
      errors = (errors + chunk).slice(-ERRORS_KEPT);
    });
    // If the command exits without reading its input, its exit code reports the failure.
    child.stdin?.on("error", () => {}).end(input);
    child.on("error", (error) => {
      errors = error.message;
    });
    child.on("close", (code) => {
      clearTimeout(deadline);
      clearInterval(watch);
      if (exceeded) reject(exceeded);
      else resolve({ code, output: Buffer.concat(chunks), errors });
    });
  });
}
