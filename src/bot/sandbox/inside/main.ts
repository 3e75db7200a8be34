import { writeFile } from "node:fs/promises";
import { json } from "node:stream/consumers";
import { NoTestsError, UserError } from "../../../engine/errors.js";
import { LANGUAGES } from "../../../languages/all.js";
import { type SandboxRequest, SNAPSHOT_DESCRIPTOR } from "../protocol.js";
import type { SandboxReply } from "../reply-schemas.js";
import { readSnapshot } from "../snapshot.js";
import { runFix, runPlan } from "./engine.js";

// The program that runs inside the sandbox.

async function runStep({ step, config, index }: SandboxRequest): Promise<unknown> {
  const tree = readSnapshot(index, SNAPSHOT_DESCRIPTOR);
  switch (step.name) {
    case "probe":
      return null;
    case "plan":
      return runPlan(tree, config, step);
    case "install":
      return (await import("./install.js")).install(tree, config);
    case "prove":
      return runFix(tree, LANGUAGES, config, step.fix, await (await import("./install.js")).unpack(config));
  }
}

async function reply(request: SandboxRequest): Promise<SandboxReply> {
  try {
    return { kind: "done", value: await runStep(request) };
  } catch (error) {
    if (error instanceof NoTestsError) return { kind: "no-tests" };
    if (error instanceof UserError) return { kind: "refused", message: error.message };
    throw error;
  }
}

// If the machine runs out of memory, the kernel should kill a job, not the worker or Redis.
await writeFile("/proc/self/oom_score_adj", "1000").catch(() => {});
process.stdout.write(JSON.stringify(await reply((await json(process.stdin)) as SandboxRequest)));
