import type { Redis } from "ioredis";
import { Registry } from "prom-client";
import { withTimeout } from "../queue/redis.js";
import type { HttpRoutes } from "./http.js";

export const PROBE_TIMEOUT_MS = 2000;

export interface Health {
  isReady(): Promise<boolean>;
  metrics(): Promise<string>;
}

export function probeRoutes({ isReady, metrics }: Health): HttpRoutes {
  const headers = { "content-type": Registry.PROMETHEUS_CONTENT_TYPE };
  return {
    "GET /healthz": async () => ({ status: 200, body: "ok" }),
    "GET /readyz": async () => ((await isReady()) ? { status: 200, body: "ok" } : { status: 503, body: "not ready" }),
    "GET /metrics": async () => ({ status: 200, body: await metrics(), headers }),
  };
}

export async function answersPing(redis: Redis): Promise<boolean> {
  return redis.status === "ready" && (await withTimeout(PROBE_TIMEOUT_MS, redis.ping()).catch(() => "")) === "PONG";
}
