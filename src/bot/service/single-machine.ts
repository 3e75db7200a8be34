import { mkdirSync } from "node:fs";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import type { Logger } from "pino";
import { UserError } from "../../engine/errors.js";
import { isListening, privateRedisCommand, socketIn } from "../queue/private-redis.js";
import { credentialsOf, required, type ServiceEnvironment } from "./environment.js";
import { type Health, PROBE_TIMEOUT_MS } from "./health.js";
import { type StopService, supervise } from "./supervise.js";

/** Starts the webhook server and a worker. Also starts a private Redis, unless a shared one is configured. */
export async function startAll(env: ServiceEnvironment, log: Logger): Promise<StopService> {
  required("WEBHOOK_SECRET", env.WEBHOOK_SECRET);
  credentialsOf(env);
  const data = env.FIX_TESTS_DATA;
  const [redisSocket, workerSocket] = [socketIn(data, "redis"), socketIn(data, "worker")];
  mkdirSync(data, { recursive: true, mode: 0o700 });
  if ((await isListening(redisSocket)) || (await isListening(workerSocket))) {
    throw new UserError(`Another fix-tests is running on ${data}. Stop it, or set FIX_TESTS_DATA to another folder.`);
  }

  const stops: StopService[] = [];
  const address = env.FIX_TESTS_REDIS_URL ?? redisSocket;
  if (address === redisSocket) {
    const redis = {
      name: "redis-server",
      command: privateRedisCommand(data),
      env: { PATH: process.env.PATH },
      logsJson: false,
      isUp: () => isListening(redisSocket),
      advice: "Install it (`apt-get install redis-server`), or set FIX_TESTS_REDIS_URL.",
    };
    stops.push(await supervise(redis, log));
  }
  // Cloning blocks the event loop for seconds, so the worker runs in its own process.
  const worker = {
    name: "The worker",
    command: [process.execPath, process.argv[1] ?? "", "work", "--socket", workerSocket],
    env: { ...process.env, FIX_TESTS_REDIS_URL: address, WEBHOOK_SECRET: "" },
    logsJson: true,
    isUp: () => isListening(workerSocket),
    advice: "See its error message above.",
  };
  // Import the server while the worker starts, and only after the settings have been validated.
  const [stopWorker, { startServer }] = await Promise.all([supervise(worker, log), import("./server.js")]);
  stops.push(stopWorker);
  stops.push(await startServer(env, address, log, healthAt(workerSocket)));

  return async () => {
    for (const stop of stops.toReversed()) await stop();
  };
}

function healthAt(socketPath: string): Health {
  const ask = (path: string) =>
    new Promise<string>((resolve, reject) => {
      const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
      get({ socketPath, path, signal }, (response) => resolve(text(response))).on("error", reject);
    });
  return {
    // Only check that the socket is open. A busy worker is not a reason to reject deliveries.
    isReady: () => isListening(socketPath),
    metrics: () => ask("/metrics").catch(() => ""),
  };
}
