import { existsSync } from "node:fs";
import type { ListenOptions } from "node:net";
import { join } from "node:path";
import type { Logger } from "pino";
import { Counter, collectDefaultMetrics, Histogram, Registry } from "prom-client";
import { UserError } from "../../engine/errors.js";
import { connectApp } from "../github/client.js";
import { consume } from "../queue/consume.js";
import { openQueues } from "../queue/queues.js";
import { connectRedis } from "../queue/redis.js";
import { exposingFolder, type Sandbox } from "../sandbox/sandbox.js";
import { probeSandbox } from "../worker/analyse.js";
import { createHandler } from "../worker/handle.js";
import { openScratch } from "../worker/scratch.js";
import { credentialsOf, ENV_FILE, policyOf, type ServiceEnvironment } from "./environment.js";
import { answersPing, probeRoutes } from "./health.js";
import { listen } from "./http.js";

/** Replies take only a few requests. A failure report needs enough attempts to outlast the outage that caused it. */
const REPLIES = { concurrency: 8, attempts: 30 };

export async function startWorker(env: ServiceEnvironment, redisAddress: string, probes: ListenOptions, log: Logger) {
  const app = connectApp(credentialsOf(env));
  const policy = policyOf(env);
  const scratch = await openScratch(join(env.FIX_TESTS_DATA, "scratch"), env.FIX_TESTS_LEASE_MS);
  await requireSandbox(policy.sandbox, [env.FIX_TESTS_DATA, env.PRIVATE_KEY_PATH ?? "", ENV_FILE]);
  if (!policy.sandbox.enabled) log.warn("FIX_TESTS_SANDBOX is off: repositories are parsed without a sandbox");

  const redis = connectRedis(redisAddress, "wait", log);
  const { registry, observe } = workerMetrics();
  let draining = false;
  const health = { isReady: async () => !draining && answersPing(redis), metrics: () => registry.metrics() };
  const listener = await listen(probes, probeRoutes(health));

  const { add } = openQueues(redis, env.FIX_TESTS_DEBOUNCE_MS);
  const consumer = { ...createHandler({ app, policy, scratch, add }), observe };
  const options = {
    concurrency: env.FIX_TESTS_CONCURRENCY,
    attempts: env.FIX_TESTS_ATTEMPTS,
    retryMs: env.FIX_TESTS_RETRY_MS,
    leaseMs: env.FIX_TESTS_LEASE_MS,
  };
  const drains = [
    consume(redis, "work", options, consumer, log),
    consume(redis, "replies", { ...options, ...REPLIES }, consumer, log),
  ];
  log.info({ port: listener.port, concurrency: options.concurrency }, "Working");

  return async () => {
    draining = true;
    // No job can finish without Redis. Another worker takes each job when its lock expires.
    if (await answersPing(redis)) await Promise.all(drains.map((drain) => drain()));
    scratch.stop();
    await listener.close();
    redis.disconnect();
  };
}

async function requireSandbox(sandbox: Sandbox, secrets: readonly string[]): Promise<void> {
  for (const path of secrets.filter((path) => sandbox.enabled && existsSync(path))) {
    const folder = exposingFolder(sandbox, path);
    if (folder) throw new UserError(`${path} is inside ${folder}, which every job can read. Move it elsewhere.`);
  }
  try {
    await probeSandbox(sandbox);
  } catch (error) {
    throw new UserError(
      `The worker cannot start a sandbox. ${(error as Error).message}\n` +
        "Install bubblewrap 0.8 or later and allow user namespaces: docs/deploy.md explains how to do that in a container. " +
        "To run without a sandbox, set FIX_TESTS_SANDBOX=off.",
    );
  }
}

function workerMetrics() {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const outcomes = new Counter({
    name: "fix_tests_jobs_total",
    help: "Job attempts, by outcome.",
    labelNames: ["kind", "outcome"],
    registers,
  });
  const times = new Histogram({
    name: "fix_tests_job_seconds",
    help: "Duration of job attempts.",
    labelNames: ["kind"],
    buckets: [0.5, 1, 2, 5, 10, 30, 60, 300, 900],
    registers,
  });
  function observe(kind: string, outcome: string, seconds: number): void {
    outcomes.inc({ kind, outcome });
    if (outcome !== "postponed") times.observe({ kind }, seconds);
  }
  return { registry, observe };
}
