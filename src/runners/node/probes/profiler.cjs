// Preloaded into every process of a profiled Vitest or Jest run. It records the I/O of each test, one JSON
// object per line. Both runners hand tests the real built-in modules, so that watching those is enough.
const childProcess = require("node:child_process");
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const net = require("node:net");
const { join, resolve } = require("node:path");
const { fileURLToPath } = require("node:url");
const vm = require("node:vm");

const { root, zones, scratch } = JSON.parse(process.env.FIX_TESTS_PROFILE);
const { appendFileSync, existsSync } = fs;
const cwd = process.cwd.bind(process);

/** By the position of the path that is written. */
const WRITES = [
  ["appendFile", "createWriteStream", "mkdir", "mkdtemp", "rm", "rmdir", "truncate", "unlink", "writeFile"],
  ["copyFile", "cp", "link", "rename", "symlink"],
];
const READS = ["createReadStream", "opendir", "readFile", "readdir"];
/** Code that reads and writes to load modules, keep snapshots or map a stack trace, which does not count as the test's I/O. */
const RUNNER =
  /node:internal\/modules|\/node_modules\/(@?vitest|vite|vite-node|@jest|jest-[\w-]+|source-map-support)\//;

const seen = new Set();
let jestContext;
let isRecording = false;

function currentTest() {
  const task = globalThis.__vitest_worker__?.current;
  if (task?.type === "test") {
    const names = [];
    for (let at = task; at && at !== task.file; at = at.suite) names.unshift(at.name);
    return { file: task.file.filepath, title: names.filter(Boolean).join(" ") };
  }
  const state = jestContext?.deref()?.[Symbol.for("$$jest-matchers-object")]?.state;
  return state?.currentTestName && { file: state.testPath, title: state.currentTestName };
}

/** The innermost line of the project on the stack, unless the call comes from the runner. */
function caller() {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 50;
  const frames = new Error().stack.split("\n").slice(1);
  Error.stackTraceLimit = limit;
  const isOwn = (frame) => frame.includes(`${root}/`) && !frame.includes("/node_modules/");
  const frame = frames.find((candidate) => isOwn(candidate) || RUNNER.test(candidate));
  return frame && isOwn(frame) ? frame.slice(frame.indexOf(`${root}/`)).replace(/(:\d+)*\)?$/, "") : undefined;
}

function record(test, kind, target, zone) {
  const key = [test.file, test.title, kind, zone].join("\0");
  // `fetch` connects long after its caller has left the stack.
  const path = !seen.has(key) && (caller() ?? (kind === "network" && test.file));
  if (!path) return;
  seen.add(key);
  const touch = { kind, target, zone, path, isShared: false };
  appendFileSync(join(scratch, `${process.pid}.touches`), `${JSON.stringify({ ...test, touch })}\n`);
}

function recordFile(test, kind, name, method) {
  if (typeof name === "number") return;
  const path = resolve(cwd(), name.href ? fileURLToPath(name.href) : String(name));
  const [, zone] = zones.find(([folder]) => `${path}/`.startsWith(`${folder}/`)) ?? [];
  const needsFile = kind === "read" || ["rm", "rmdir", "unlink"].includes(method);
  const isIdle = method === "mkdir" ? existsSync(path) : needsFile && !existsSync(path);
  if (zone && !isIdle && !path.includes("/node_modules/")) record(test, kind, path, zone);
}

function watch(owner, method, onCall) {
  if (typeof owner[method] !== "function") return;
  owner[method] = new Proxy(owner[method], {
    apply(original, self, args) {
      if (isRecording) return Reflect.apply(original, self, args);
      isRecording = true;
      try {
        const test = currentTest();
        if (test) onCall(test, args);
      } catch {
        // Let the real function reject an invalid argument.
      }
      isRecording = false;
      return Reflect.apply(original, self, args);
    },
  });
}

function watchFiles(method, onCall) {
  watch(fs, method, onCall);
  watch(fs, `${method}Sync`, onCall);
  watch(fs.promises, method, onCall);
}

for (const [position, methods] of WRITES.entries()) {
  for (const method of methods) watchFiles(method, (test, args) => recordFile(test, "write", args[position], method));
}
for (const method of READS) watchFiles(method, (test, [path]) => recordFile(test, "read", path));
watchFiles("open", (test, [path, flags]) => {
  const { O_WRONLY, O_RDWR } = fs.constants;
  const writes = typeof flags === "string" ? /[wa+]/.test(flags) : flags & (O_WRONLY | O_RDWR);
  recordFile(test, writes ? "write" : "read", path);
});
for (const method of ["execFileSync", "execSync", "spawnSync"]) {
  watch(childProcess, method, (test, [command]) => record(test, "process", String(command)));
}
watch(childProcess.ChildProcess.prototype, "spawn", (test, [{ file }]) => record(test, "process", file));
const onSocket = (test, args) => {
  const [first] = args.flat();
  const { path, host = "localhost", port = 0 } = typeof first === "object" ? first : { port: first };
  record(test, "network", path ?? `${host}:${typeof port === "function" ? 0 : port}`);
};
watch(net.Socket.prototype, "connect", onSocket);
watch(net.Server.prototype, "listen", onSocket);

// Jest runs each file in a context of its own, whose global knows the running test.
vm.createContext = new Proxy(vm.createContext, {
  apply(original, self, args) {
    const context = Reflect.apply(original, self, args);
    if (!caller()) jestContext = new WeakRef(vm.runInContext("globalThis", context));
    return context;
  },
});
syncBuiltinESMExports();
