import { spawn } from "node:child_process";
import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { UserError } from "../../engine/errors.js";
import { ancestors, isWithin } from "../../engine/tree/paths.js";
import { confined, visiblePaths } from "./bubblewrap.js";
import { memoryGauge } from "./memory.js";

export interface Sandbox {
  /** False where the operator has opted out of bubblewrap. Time, memory and output are limited all the same. */
  readonly enabled: boolean;
  readonly seconds: number;
  readonly memoryMb: number;
  readonly diskMb: number;
  readonly outputMb: number;
  readonly processes: number;
  /** More folders to read, such as a toolchain. Their `bin` comes first on the PATH. */
  readonly paths: readonly string[];
  /** For the step that has a network: a proxy, a package index. */
  readonly installEnv: Readonly<Record<string, string>>;
}

export interface Invocation {
  readonly command: readonly string[];
  readonly input?: string;
  /** Open files, which it gets as its descriptors 3 and up. It is told no path of the job. */
  readonly files?: readonly number[];
  readonly network?: boolean;
}

export interface Exit {
  readonly code: number | null;
  readonly output: Buffer;
  /** The end of its standard error. */
  readonly errors: string;
}

const MEGABYTE = 2 ** 20;
const MEMORY_POLL_MS = 250;
const ERRORS_KEPT = 4000;
const PACKAGE = join(dirname(fileURLToPath(import.meta.url)), "../../..");

const HOME = "/tmp/fix-tests-job";

export function engineCommand({ memoryMb }: Sandbox): string[] {
  // V8 would give up below the limit, with a crash that names no cause.
  return [process.execPath, `--max-old-space-size=${memoryMb * 2}`, join(PACKAGE, "dist/bot/sandbox/inside/main.js")];
}

/** Our own code and Node's, but not the folder around ours, which can hold the .env file and the queue. */
function readable({ paths }: Sandbox): string[] {
  const packages = [PACKAGE, ...ancestors(PACKAGE)].map((folder) => `${folder}/node_modules`);
  const node = [dirname(process.execPath), join(dirname(process.execPath), "../lib/node_modules")];
  return [join(PACKAGE, "dist"), join(PACKAGE, "package.json"), ...packages, ...node, ...paths];
}

/** The folder through which a job could read this file, if there is one. */
export function exposure(sandbox: Sandbox, file: string): string | undefined {
  const real = realpathSync(file);
  const visible = visiblePaths({ readable: readable(sandbox), network: true });
  return visible.find((path) => isWithin(real, realpathSync(path).replace(/^\/$/, "")));
}

/** Throws a `UserError` that names the limit, if the command passes one. Nothing that it started outlives it. */
export function runSandboxed(sandbox: Sandbox, { command, input, files = [], network = false }: Invocation) {
  const bins = [...sandbox.paths.map((path) => join(path, "bin")), dirname(process.execPath)];
  const PATH = [...bins, "/usr/local/bin", "/usr/bin", "/bin"].join(":");
  const env = { PATH, HOME, USER: "nobody", LANG: "C.UTF-8", CI: "true", ...(network ? sandbox.installEnv : {}) };
  const { diskMb, processes } = sandbox;
  const walls = { readable: readable(sandbox), network, env, diskBytes: diskMb * MEGABYTE, processes };
  const [program = "", ...args] = sandbox.enabled ? confined(walls, command) : command;
  const residentBytes = memoryGauge();

  return new Promise<Exit>((resolve, reject) => {
    // bubblewrap stays as the sandbox's first process, whose environment a job can read. So it gets none of ours.
    const child = spawn(program, args, {
      env: { PATH },
      cwd: "/",
      detached: true,
      stdio: ["pipe", "pipe", "pipe", ...files],
    });
    const chunks: Buffer[] = [];
    let size = 0;
    let errors = "";
    let passed: UserError | undefined;

    const stop = (limit: string, variable: string) => {
      passed ??= new UserError(`The job passed this installation's limit of ${limit} (\`${variable}\`).`);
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

    child.stdout?.on("data", count).on("data", (chunk: Buffer) => passed || chunks.push(chunk));
    child.stderr?.on("data", count).on("data", (chunk: Buffer) => {
      errors = (errors + chunk).slice(-ERRORS_KEPT);
    });
    // A command that ends without reading its input shows in its exit code.
    child.stdin?.on("error", () => {}).end(input);
    child.on("error", (error) => {
      errors = error.message;
    });
    child.on("close", (code) => {
      clearTimeout(deadline);
      clearInterval(watch);
      if (passed) reject(passed);
      else resolve({ code, output: Buffer.concat(chunks), errors });
    });
  });
}
