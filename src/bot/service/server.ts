import type { Logger } from "pino";
import { Counter, Gauge, Registry } from "prom-client";
import type { Job } from "../queue/job.js";
import { openQueues, type Queues } from "../queue/queues.js";
import { connectRedis, withTimeout } from "../queue/redis.js";
import { keepRedelivering } from "../webhook/redelivery.js";
import { createReceiver, WEBHOOK_PATH } from "../webhook/webhook.js";
import { credentialsOf, required, type ServiceEnvironment } from "./environment.js";
import { answersPing, type Health, PROBE_TIMEOUT_MS, probeRoutes } from "./health.js";
import { listen } from "./http.js";

/** GitHub times out after 10 s, so a failure must be reported before that. */
const ENQUEUE_TIMEOUT_MS = 5000;

/** Starts the webhook server. If `worker` is given, the probes include its health and metrics. */
export async function startServer(env: ServiceEnvironment, redisAddress: string, log: Logger, worker?: Health) {
  const credentials = credentialsOf(env);
  const secret = required("WEBHOOK_SECRET", env.WEBHOOK_SECRET);
  const redis = connectRedis(redisAddress, "fail", log);
  const queues = openQueues(redis, env.FIX_TESTS_DEBOUNCE_MS);
  const { registry, deliveries } = serverMetrics(queues);

  async function add(job: Job): Promise<void> {
    if (redis.status !== "ready") throw new Error("Redis cannot be reached.");
    await withTimeout(ENQUEUE_TIMEOUT_MS, queues.add(job));
    log.info({ delivery: job.delivery, repository: job.repository.name, kind: job.task.kind }, "Job queued");
  }

  const receive = await createReceiver(credentials, secret, add, log);
  const listener = await listen(
    { host: env.HOST, port: env.PORT },
    {
      async [`POST ${WEBHOOK_PATH}`](request) {
        const answer = await receive(request);
        deliveries.inc({ status: answer.status });
        return answer;
      },
      ...probeRoutes({
        isReady: async () => (await answersPing(redis)) && ((await worker?.isReady()) ?? true),
        metrics: async () => (await registry.metrics()) + ((await worker?.metrics()) ?? ""),
      }),
    },
  );
  log.info({ port: listener.port, path: WEBHOOK_PATH }, "Listening for webhooks");
  const stopRedelivering = keepRedelivering(credentials, env.FIX_TESTS_REDELIVER_MS, () => answersPing(redis), log);

  return async () => {
    stopRedelivering();
    await listener.close();
    redis.disconnect();
  };
}

function serverMetrics(queues: Queues) {
  const registry = new Registry();
  const registers = [registry];
  new Gauge({
    name: "fix_tests_queue_jobs",
    help: "Jobs in the queue. Absent while Redis cannot be reached.",
    labelNames: ["lane", "state"],
    registers,
    async collect() {
      const depths = await withTimeout(PROBE_TIMEOUT_MS, queues.depths()).catch(() => []);
      this.reset();
      for (const { lane, state, jobs } of depths) this.set({ lane, state }, jobs);
    },
  });
  const help = "Webhook deliveries, by response status.";
  const deliveries = new Counter({ name: "fix_tests_deliveries_total", help, labelNames: ["status"], registers });
  return { registry, deliveries };
}
