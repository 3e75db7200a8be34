import { rmSync } from "node:fs";
import type { Logger } from "pino";
import { UserError } from "../../engine/errors.js";
import { readEnvironment, required, type ServiceEnvironment } from "./environment.js";
import { createLog } from "./log.js";
import type { StopService } from "./supervise.js";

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

/** Runs a role until SIGTERM or SIGINT, then stops it gracefully and exits the process. */
async function runAs(role: string, startRole: (env: ServiceEnvironment, log: Logger) => Promise<StopService>) {
  const env = readEnvironment();
  const log = createLog(env, role);
  // Keep the listeners. Under npm, a signal can arrive twice, and the second must not interrupt the shutdown.
  const signalled = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  try {
    const stop = await startRole(env, log);
    log.info({ signal: await signalled }, "Draining");
    await stop();
  } catch (error) {
    if (!(error instanceof UserError)) log.fatal({ err: error }, "Fatal error");
    process.stderr.write(`${(error as Error).message}\n`);
    process.exit(2);
  }
  log.info("Stopped");
  return process.exit(0);
}

function sharedRedis(env: ServiceEnvironment): string {
  const advice = "Servers and workers share a queue through it. `npm start` runs both, with a Redis of their own.";
  return required("FIX_TESTS_REDIS_URL", env.FIX_TESTS_REDIS_URL, advice);
}
