import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { isListening, privateRedisCommand } from "../../src/bot/queue/private-redis.js";
import { StandIn } from "./github/stand-in.js";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

type Env = Record<string, string | undefined>;

/** The service's own pauses, cut short. */
const HURRIED = {
  FIX_TESTS_DEBOUNCE_MS: "50",
  FIX_TESTS_RETRY_MS: "100",
  FIX_TESTS_LEASE_MS: "6000",
  FIX_TESTS_REDELIVER_MS: "1000",
};

export async function until<Value>(what: string, look: () => Value | Promise<Value>, ms = 110_000) {
  // The longer it takes, the less often it is asked: asking takes time from what is waited for.
  for (const start = Date.now(); Date.now() - start < ms; await sleep(Math.min(25 + (Date.now() - start) / 20, 500))) {
    const value = await look();
    if (value) return value as NonNullable<Value>;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** A process of the built program. */
export class Running {
  readonly lines: string[] = [];
  readonly exited: Promise<number | null>;
  port = 0;

  constructor(readonly child: ChildProcess) {
    this.exited = once(child, "close").then(([code]) => code);
    for (const input of [child.stdout, child.stderr]) {
      if (input) createInterface({ input }).on("line", (line) => this.lines.push(line));
    }
  }

  get logs() {
    return this.lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  }

  /** Waits for a line of the log that has these fields. */
  logged(fields: Record<string, unknown>) {
    const matches = (line: Record<string, unknown>) => Object.entries(fields).every(([key, to]) => line[key] === to);
    return until(`the log line ${JSON.stringify(fields)}`, () => this.logs.find(matches));
  }

  async ready(): Promise<this> {
    const { port } = await until("the service to listen", () => {
      if (this.child.exitCode !== null) throw new Error(this.lines.join("\n"));
      return this.logs.find((line) => line.port);
    });
    this.port = port;
    await until("the service to be ready", async () => (await this.get("/readyz")).ok);
    return this;
  }

  get(path: string): Promise<Response> {
    return fetch(`http://127.0.0.1:${this.port}${path}`);
  }

  /** The sum of the samples whose name and labels match, or undefined if there is none. */
  async metric(pattern: RegExp): Promise<number | undefined> {
    const samples = (await (await this.get("/metrics")).text()).split("\n").filter((line) => pattern.test(line));
    return samples.length > 0 ? samples.reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0) : undefined;
  }

  stop(signal: NodeJS.Signals = "SIGTERM"): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}

/** The real service beside a stand-in for GitHub, on loopback, with a data folder of its own. */
export class Deployment {
  readonly data = mkdtempSync(join(tmpdir(), "bot-"));
  readonly processes: Running[] = [];
  server!: Running;

  constructor(
    readonly github: StandIn,
    readonly env: Env,
  ) {}

  static async prepare(env: Env = {}): Promise<Deployment> {
    return new Deployment(await StandIn.start(), env);
  }

  /** The single-machine install. */
  static async start(env: Env = {}): Promise<Deployment> {
    const deployment = await Deployment.prepare(env);
    await deployment.serve("start");
    return deployment;
  }

  environment(more: Env = {}): Env {
    const { PATH, HOME } = process.env;
    const local = { PATH, HOME, HOST: "127.0.0.1", PORT: "0", FIX_TESTS_DATA: this.data };
    return { ...local, ...this.github.credentials, ...HURRIED, ...this.env, ...more };
  }

  /** The process ends with this one, also if a test or the demo is cut short. */
  launch(command: string[], env: Env = {}, cwd = this.data): Running {
    const running = new Running(
      spawn("setpriv", ["--pdeathsig", "KILL", "--", ...command], { cwd, env: this.environment(env) }),
    );
    this.processes.push(running);
    return running;
  }

  run(args: string[], env: Env = {}): Running {
    return this.launch([process.execPath, MAIN, ...args], env);
  }

  /** A server that is started again gets its old port, as GitHub knows only one address. */
  async serve(role: "start" | "serve", env: Env = {}): Promise<Running> {
    return this.receiveAt(await this.run([role], { PORT: `${this.server?.port ?? 0}`, ...env }).ready());
  }

  receiveAt(server: Running): Running {
    this.server = server;
    this.github.webhooks.url = `http://127.0.0.1:${server.port}/api/github/webhooks`;
    return server;
  }

  work(env: Env = {}): Promise<Running> {
    return this.run(["work"], env).ready();
  }

  /** A Redis for servers and workers to share. Started again, it has the same jobs. */
  async redis(): Promise<Running> {
    const socket = join(this.data, "redis.sock");
    this.env.FIX_TESTS_REDIS_URL = socket;
    const redis = this.launch(privateRedisCommand(this.data));
    await until("Redis", () => isListening(socket));
    return redis;
  }

  /** Waits until every webhook has arrived and every job has ended. */
  async settled(ms?: number): Promise<void> {
    const { webhooks } = this.github;
    const isIdle = async () => {
      const sent = webhooks.attempts.length;
      if (webhooks.underWay > 0 || webhooks.undelivered.length > 0) return false;
      const jobs = await this.server.metric(/^fix_tests_queue_jobs.*state="(waiting|delayed|active)"/);
      return jobs === 0 && webhooks.underWay === 0 && webhooks.attempts.length === sent;
    };
    // The two lanes are counted one after the other, and a job can pass between them.
    await until("the queue to empty", async () => (await isIdle()) && isIdle(), ms).catch((error) => {
      throw new Error(`${error.message}\n${this.processes.flatMap(({ lines }) => lines.slice(-10)).join("\n")}`);
    });
  }

  async stop(): Promise<void> {
    await Promise.all(this.processes.map((running) => running.stop("SIGKILL")));
    this.github.stop();
    rmSync(this.data, { recursive: true, force: true, maxRetries: 3 });
  }
}
