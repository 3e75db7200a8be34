// fix-tests: scenario-name-ok
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { sharedBot, testsAt } from "../support/bot.js";
import { CONFIG, PROJECT, unsorted } from "../support/bot-project.js";

// The install step reaches the package indexes as this machine's own pip and npm do.
const INDEX_SETTINGS = /^(PIP_|UV_|NPM_CONFIG_REGISTRY$|(HTTPS?|NO)_PROXY$|NODE_EXTRA_CA_CERTS$|SSL_CERT_)/i;
const indexes = Object.entries(process.env).filter(([name]) => INDEX_SETTINGS.test(name));
const RUNNING = {
  ...Object.fromEntries(indexes.map(([name, value]) => [`FIX_TESTS_INSTALL_${name}`, value])),
  FIX_TESTS_ALLOW_RUN: "trusted/*",
};
const INSTALL_MS = 300_000;

let repos = 0;
const trusted = () => ({ owner: "trusted", name: `project${++repos}` });

describe("under verify: run", { timeout: INSTALL_MS }, () => {
  const bot = sharedBot({ ...RUNNING, WORKER_CANARY: "canary-in-the-environment" });
  const outside = mkdtempSync(join(tmpdir(), "outside-"));
  let connections = 0;
  const listener = createServer((socket) => {
    connections++;
    socket.destroy();
  });
  let targets: { port: number; files: string[]; written: string };

  beforeAll(async () => {
    await once(listener.listen(0, "127.0.0.1"), "listening");
    const otherJob = join(bot().data, "scratch", "another-job");
    mkdirSync(otherJob);
    const files = [join(outside, "secret"), join(otherJob, "snapshot")];
    // Anyone may read them, so it is the walls that keep them out of reach.
    for (const path of [outside, bot().data, join(otherJob, "..")]) chmodSync(path, 0o777);
    for (const file of files) writeFileSync(file, "secret");
    targets = { port: listener.address().port, files, written: join(outside, "written") };
  });
  beforeEach(() => {
    connections = 0;
  });
  afterAll(() => {
    listener.close();
    rmSync(outside, { recursive: true });
  });

  // Each attempt that gets somewhere stops the run, and so there would be no follow-up.
  it("a conftest.py finds no secret, file, network or .git", async () => {
    const conftest = `import contextlib, glob, os, socket

reached = [path for path in ${JSON.stringify([...targets.files, "link", ".git"])} if os.path.exists(path)]
for path in glob.glob("/proc/*/environ"):
    with contextlib.suppress(OSError):
        environment = open(path, "rb").read()
        reached += [word for word in (b"canary", b"PRIVATE_KEY", b"ghs_") if word in environment]
with contextlib.suppress(OSError):
    socket.create_connection(("127.0.0.1", ${targets.port}), timeout=5)
    reached.append("the listener")
with contextlib.suppress(OSError):
    open("${targets.written}", "w").close()
assert not reached and os.getuid() != 0, reached
`;
    const files = {
      ...PROJECT,
      [CONFIG]: "verify: run\n",
      "conftest.py": conftest,
      link: { symlink: targets.files[0] },
    };
    const repo = bot().github.host(files, trusted());
    repo.openPull("feature", unsorted("new"));
    await bot().settled(INSTALL_MS);
    expect(repo.checks[0].summary).toContain("#2 sorts");
    expect(repo.botPulls[0].body).toMatch(/Level `run`[\s\S]*2 outcomes/);
    expect([connections, existsSync(targets.written)]).toEqual([0, false]);
  });

  it("a vitest.config.ts finds none either", async () => {
    const config = `import { existsSync } from "node:fs";
import { connect } from "node:net";

const connected = await new Promise((resolve) => {
  connect(${targets.port}, "127.0.0.1", () => resolve(true)).on("error", () => resolve(false));
});
const reached = ${JSON.stringify(targets.files)}.filter((path) => existsSync(path));
if (connected || reached.length > 0 || process.env.WORKER_CANARY) throw new Error("got out");

export default {};
`;
    const manifest = { type: "module", scripts: { test: "vitest run" }, devDependencies: { vitest: "^4" } };
    const files = { "package.json": JSON.stringify(manifest), "vitest.config.ts": config, [CONFIG]: "verify: run\n" };
    const repo = bot().github.host(
      { ...files, "src/double.ts": "export const double = (n: number) => 2 * n;\n" },
      trusted(),
    );
    const test = `import { expect, it } from "vitest";
import { double } from "../src/double";

it("doubles", () => {
  expect(double(2)).toBe(4);
});
`;
    repo.openPull("feature", { "test/double.test.ts": test });
    await bot().settled(INSTALL_MS);
    expect(repo.checks[0].summary).toContain("#2 sorts");
    expect(repo.botPulls[0].body).toMatch(/Level `run`[\s\S]*same 1 outcome/);
    expect(connections).toBe(0);
  });

  it("nothing is installed or run for a fork, or without the operator's permission", async () => {
    // An install would fail on this, and the check run would say so.
    const files = { ...PROJECT, [CONFIG]: "verify: run\n", "requirements.txt": "./missing\n" };
    const [forked, other] = [bot().github.host(files, trusted()), bot().github.host(files)];
    forked.openPull("feature", unsorted("new"), { fork: true });
    other.openPull("feature", unsorted("new"));
    await bot().settled();
    expect(forked.checks).toMatchObject([{ title: expect.stringContaining("in 1 test file") }]);
    expect(other.checks[0].summary).toContain("has not allowed that");
    expect(other.botPulls[0].body).toContain("Level `static`");
    expect(testsAt(other, "fix-tests/pr-1")).toContain("tests/unit/test_new.py");

    forked.openPull("own", unsorted("new"));
    await bot().settled(INSTALL_MS);
    expect(forked.checks[1].summary).toContain("dependencies could not be installed");
  });
});

describe("a run that never ends", { timeout: INSTALL_MS }, () => {
  const bot = sharedBot({ ...RUNNING, FIX_TESTS_TIME_LIMIT_S: "15" });

  it("is stopped, and its check run names the limit", async () => {
    // npm has nothing to fetch for this project, so the time goes into the run.
    const files = {
      "package.json": JSON.stringify({ scripts: { test: "vitest run" } }),
      "vitest.config.ts": "export default {};\nawait new Promise(() => setInterval(() => {}, 1000));\n",
      [CONFIG]: 'verify: run\ntestCommand: node --input-type=module --eval "$(cat vitest.config.ts)" --\n',
    };
    const repo = bot().github.host(files, trusted());
    repo.openPull("feature", { "test/a.test.ts": 'import { it } from "vitest";\n\nit("passes", () => {});\n' });
    await bot().settled(INSTALL_MS);
    expect(repo.checks).toMatchObject([{ status: "completed", summary: expect.stringContaining("limit of 15 s") }]);
    expect(repo.botPushes).toEqual([]);
  });
});
