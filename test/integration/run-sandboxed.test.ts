import { chmodSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { runSandboxed } from "../../src/bot/sandbox/sandbox.js";
import { until } from "../support/service.js";

const SANDBOX = {
  enabled: true,
  seconds: 60,
  memoryMb: 200,
  diskMb: 5,
  outputMb: 1,
  processes: 40,
  paths: [],
  installEnv: {},
};

async function shell(script: string, limits = {}) {
  const { output, errors } = await runSandboxed({ ...SANDBOX, ...limits }, { command: ["bash", "-c", script] });
  return `${output}${errors}`;
}

it("runs as an unprivileged user that can gain nothing", async () => {
  const report = await shell(
    "id -u; grep -E '^(CapEff|NoNewPrivs)' /proc/self/status; unshare --user true || echo denied",
  );
  expect(report).toMatch(/^[1-9]\d*\nCapEff:\s+0+\nNoNewPrivs:\s+1\ndenied/);
});

it("can write to its own bounded /tmp alone", async () => {
  const tries = "for d in / /dev /usr/bin /tmp; do touch $d/x 2>/dev/null && echo $d; done";
  expect(await shell(tries)).toBe("/tmp\n");
  expect(await shell("for n in 1 2 3; do head -c 2M /dev/zero >/tmp/$n; done")).toContain("No space left");
});

it("reads a toolchain below a private folder, and nothing beside it", async () => {
  const home = mkdtempSync(join(tmpdir(), "private-"));
  onTestFinished(() => rmSync(home, { recursive: true }));
  mkdirSync(join(home, "tools"));
  for (const path of ["secret", "tools/readme"]) writeFileSync(join(home, path), `${path}\n`);
  chmodSync(home, 0o700);
  const report = await shell(`cat ${home}/tools/readme; ls ${home}; id -u`, { paths: [join(home, "tools")] });
  expect(report).toMatch(/^tools\/readme\ntools\n[1-9]/);
});

it("cannot start more processes than its limit", async () => {
  expect(await shell("sh -c 'for n in $(seq 60); do sleep 5 & done; echo all'")).toMatch(/^[^a]*Cannot fork/);
});

it("counts the memory of all its processes together", async () => {
  const hog = `node -e 'const kept = Buffer.alloc(90e6, 1); setTimeout(() => kept, 50_000)'`;
  await expect(shell(`${hog} & ${hog} & ${hog}; wait`)).rejects.toThrow("200 MB of memory");
});

it("is stopped when its output passes the limit", async () => {
  await expect(shell("yes")).rejects.toThrow("1 MB of output");
});

it("is stopped at its time limit, with all that it started", async () => {
  const duration = `50.${process.pid}`;
  await expect(shell(`setsid sleep ${duration} & sleep ${duration}`, { seconds: 1 })).rejects.toThrow("limit of 1 s");
  const commandOf = (pid: string) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, "utf8");
    } catch {
      return "";
    }
  };
  await until(
    "its processes to end",
    () => !readdirSync("/proc").some((pid) => commandOf(pid).includes(duration)),
    20_000,
  );
});
