import type { IncomingMessage } from "node:http";
import type { Logger } from "pino";
import { Probot, ProbotOctokit } from "probot";
import type { AppCredentials } from "../github/client.js";
import type { Job } from "../queue/job.js";
import { routeEvents } from "./events.js";

export const WEBHOOK_PATH = "/api/github/webhooks";

const MAX_PAYLOAD_BYTES = 25 * 2 ** 20;

/**
 * Responds with 200 only after `add` has resolved. Probot's middleware responds with 202 if a handler is slow, so
 * GitHub could count a delivery as successful that was never queued.
 */
export async function createReceiver(
  { appId, privateKey, apiUrl }: AppCredentials,
  secret: string,
  add: (job: Job) => Promise<void>,
  log: Logger,
) {
  // Probot creates a client for each event. We never use it, so turn off its timers.
  const Octokit = ProbotOctokit.defaults({ throttle: { enabled: false }, retry: { enabled: false } });
  const silent = log.child({}, { level: "silent" });
  const probot = await new Probot({ appId, privateKey, secret, baseUrl: apiUrl, Octokit, log: silent }).ready();
  routeEvents(probot, add);

  return async (request: IncomingMessage) => {
    const { "x-github-delivery": id, "x-github-event": name, "x-hub-signature-256": signature } = request.headers;
    const refuse = (status: number, body: string, err?: unknown) => {
      log[status < 500 ? "warn" : "error"]({ delivery: id, event: name, status, err }, body);
      return { status, body };
    };
    if (typeof id !== "string" || typeof name !== "string" || typeof signature !== "string") {
      return refuse(400, "A delivery needs an id, an event and a signature.");
    }
    const payload = await readPayload(request);
    if (payload === undefined) return refuse(413, "The payload is larger than 25 MB.");
    if (!payload || !signature || !(await probot.webhooks.verify(payload, signature))) {
      return refuse(401, "The signature does not match WEBHOOK_SECRET.");
    }
    let event: Parameters<Probot["receive"]>[0];
    try {
      event = { id, name, payload: JSON.parse(payload) } as typeof event;
    } catch {
      return refuse(400, "The payload is not JSON.");
    }
    try {
      await probot.receive(event);
      return { status: 200, body: "ok" };
    } catch (error) {
      return refuse(503, "The delivery was not queued.", error instanceof AggregateError ? error.errors[0] : error);
    }
  };
}

async function readPayload(request: IncomingMessage): Promise<string | undefined> {
  if (Number(request.headers["content-length"]) > MAX_PAYLOAD_BYTES) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MAX_PAYLOAD_BYTES) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
