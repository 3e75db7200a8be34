import { rmSync } from "node:fs";
import { type Environment, readEnvironment, required } from "./environment.js";
import { runUntilSignalled } from "./lifetime.js";
import { createLog } from "./log.js";

// Each role loads its own libraries: a server has no use for git, nor a worker for Probot.

export function start(): Promise<never> {
  const env = readEnvironment();
  const log = createLog(env, "server");
  return runUntilSignalled(log, async () => (await import("./single-machine.js")).startAll(env, log));
}

export function serve(): Promise<never> {
  const env = readEnvironment();
  const log = createLog(env, "server");
  return runUntilSignalled(log, async () => (await import("./server.js")).startServer(env, sharedRedis(env), log));
}

/** With `socket`, the probes answer there and not on a port. */
export function work(socket: string | undefined): Promise<never> {
  const env = readEnvironment();
  const log = createLog(env, "worker");
  // A worker that was killed has left it behind.
  if (socket?.endsWith(".sock")) rmSync(socket, { force: true });
  const probes = socket ? { path: socket } : { host: env.HOST, port: env.PORT };
  return runUntilSignalled(log, async () =>
    (await import("./worker.js")).startWorker(env, sharedRedis(env), probes, log),
  );
}

function sharedRedis(env: Environment): string {
  const advice = "Servers and workers share a queue through it. `npm start` runs both, with a Redis of their own.";
  return required("FIX_TESTS_REDIS_URL", env.FIX_TESTS_REDIS_URL, advice);
}
