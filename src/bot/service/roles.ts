import { rmSync } from "node:fs";
import type { Logger } from "pino";
import { readEnvironment, required, type ServiceEnvironment } from "./environment.js";
import { createLog } from "./log.js";
import { runUntilSignalled, type StopService } from "./shutdown.js";

// Each role imports only what it needs: the server does not need git, and the worker does not need Probot.

export function start(): Promise<never> {
  return runAs("server", async (env, log) => (await import("./single-machine.js")).startAll(env, log));
}

export function serve(): Promise<never> {
  return runAs("server", async (env, log) => (await import("./server.js")).startServer(env, sharedRedis(env), log));
}

/** If `socket` is given, the health probes listen there instead of on a port. */
export function work(socket: string | undefined): Promise<never> {
  return runAs("worker", async (env, log) => {
    // A killed worker may have left the socket file behind.
    if (socket?.endsWith(".sock")) rmSync(socket, { force: true });
    const probes = socket ? { path: socket } : { host: env.HOST, port: env.PORT };
    return (await import("./worker.js")).startWorker(env, sharedRedis(env), probes, log);
  });
}

function runAs(
  role: string,
  startRole: (env: ServiceEnvironment, log: Logger) => Promise<StopService>,
): Promise<never> {
  const env = readEnvironment();
  const log = createLog(env, role);
  return runUntilSignalled(log, () => startRole(env, log));
}

function sharedRedis(env: ServiceEnvironment): string {
  const advice = "Servers and workers share a queue through it. `npm start` runs both, with a Redis of their own.";
  return required("FIX_TESTS_REDIS_URL", env.FIX_TESTS_REDIS_URL, advice);
}
