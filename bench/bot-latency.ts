// How fast webhooks are acknowledged while the worker is busy: npm run bench:bot-latency
import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createRequire } from "node:module";
import { loadavg } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { PROJECT, unsorted } from "../test/support/bot-project.js";
import { Webhooks } from "../test/support/github/webhooks.js";
import { Deployment, until } from "../test/support/service.js";

const [RATE, SECONDS, REPOS] = [100, 60, 30];

interface Load {
  url: string;
  secret: string;
  payloads: string[];
}

/** In a process of its own, since the stand-in blocks on git. A delivery's time counts from when it was due. */
async function generate({ url, secret, payloads }: Load) {
  const webhooks = new Webhooks(secret);
  await fetch(new URL("/healthz", url));
  const start = performance.now();
  const answers = [];
  for (let sent = 0; sent < RATE * SECONDS; sent++) {
    const due = start + (sent * 1000) / RATE;
    await sleep(due - performance.now());
    const body = payloads[sent % payloads.length];
    const headers = webhooks.headersFor({ guid: randomUUID(), event: "pull_request", payload: body });
    const answer = fetch(url, { method: "POST", headers, body }).then(async (response) => {
      await response.text();
      return { ok: response.ok, ms: performance.now() - due };
    });
    answers.push(answer);
  }
  return Promise.all(answers);
}

async function measure(): Promise<void> {
  const bot = await Deployment.start({ FIX_TESTS_LEASE_MS: "60000", FIX_TESTS_REDELIVER_MS: "300000" });
  try {
    const examples = createRequire(import.meta.url)("@octokit/webhooks-examples");
    const example = examples
      .find(({ name }) => name === "pull_request")
      .examples.find(({ action }) => action === "synchronize");
    const payloads = Array.from({ length: REPOS }, () => {
      const repo = bot.github.host(PROJECT);
      const { number } = repo.openPull("feature", unsorted("a", "b"));
      const about = { repository: { ...example.repository, id: repo.id }, installation: { id: repo.installation } };
      return JSON.stringify({ ...example, ...about, pull_request: { ...example.pull_request, number } });
    });
    const busy = async () => (await bot.server.metric(/^fix_tests_queue_jobs\{lane="work",state="active"/)) ?? 0;
    await until("a first job", () => bot.server.metric(/^fix_tests_jobs_total/));

    const generator = fork(fileURLToPath(import.meta.url));
    generator.send({ url: bot.github.webhooks.url, secret: bot.github.webhooks.secret, payloads });
    const samples: number[] = [];
    const sampling = setInterval(async () => samples.push(await busy()), 2000);
    const [answers]: Awaited<ReturnType<typeof generate>>[] = await once(generator, "message");
    clearInterval(sampling);
    generator.kill();

    const times = answers.map(({ ms }) => ms).sort((a, b) => a - b);
    const at = (share: number) => Number(times[Math.ceil(share * times.length) - 1].toFixed(1));
    console.table({
      deliveries: answers.length,
      "not acknowledged": answers.filter(({ ok }) => !ok).length,
      "payload, kB": Math.round(payloads[0].length / 1000),
      "least jobs running": Math.min(...samples),
      "jobs done": await bot.server.metric(/^fix_tests_jobs_total/),
      ...{ "p50, ms": at(0.5), "p99, ms": at(0.99), "max, ms": at(1) },
      "load average": Number(loadavg()[0].toFixed(1)),
    });
    process.exitCode = at(0.99) < 100 && answers.every(({ ok }) => ok) ? 0 : 1;
  } finally {
    await bot.stop();
  }
}

if (process.send) process.once("message", async (load: Load) => process.send?.(await generate(load)));
else await measure();
