import { writeFile } from "node:fs/promises";
import { json } from "node:stream/consumers";
import { NoTestsError, UserError } from "../../../engine/errors.js";
import { LANGUAGES } from "../../../languages/all.js";
import { type Order, type Reply, SNAPSHOT_DESCRIPTOR } from "../protocol.js";
import { readSnapshot } from "../snapshot.js";
import { fixed, planned } from "./engine.js";

// The program that runs inside the sandbox.

async function carryOut({ step, config, index }: Order): Promise<unknown> {
  const tree = readSnapshot(index, SNAPSHOT_DESCRIPTOR);
  switch (step.name) {
    case "probe":
      return null;
    case "plan":
      return planned(tree, config, step);
    case "install":
      return (await import("./installed.js")).install(tree);
    case "prove":
      return fixed(tree, LANGUAGES, config, step.fix, await (await import("./installed.js")).unpack(config));
  }
}

async function reply(order: Order): Promise<Reply<unknown>> {
  try {
    return { kind: "done", value: await carryOut(order) };
  } catch (error) {
    if (error instanceof NoTestsError) return { kind: "no-tests" };
    if (error instanceof UserError) return { kind: "refused", message: error.message };
    throw error;
  }
}

// Should the machine run out of memory, the kernel takes a job before the worker or Redis.
await writeFile("/proc/self/oom_score_adj", "1000").catch(() => {});
process.stdout.write(JSON.stringify(await reply((await json(process.stdin)) as Order)));
