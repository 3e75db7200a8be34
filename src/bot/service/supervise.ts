import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { UserError } from "../../engine/errors.js";

/** Stops accepting work, and resolves when the running work has finished. */
export type StopService = () => Promise<void>;

interface SupervisedProgram {
  readonly name: string;
  readonly command: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  /** Whether it writes JSON logs in our format. If not, we wrap its output in log entries. */
  readonly logsJson: boolean;
  isUp(): Promise<boolean>;
  /** Shown if it exits before it is ready. */
  readonly advice: string;
}

const RESTART_MS = 1000;

/** Starts a program, waits until it is ready, and restarts it whenever it exits. */
export async function supervise(program: SupervisedProgram, log: Logger): Promise<StopService> {
  let stopping = false;
  let child = launch(program, log);
  while (!(await program.isUp())) {
    if (!isRunning(child)) throw new UserError(`${program.name} did not start. ${program.advice}`);
    await sleep(50);
  }

  async function restart(code: number | null, signal: string | null): Promise<void> {
    if (stopping) return;
    log.error({ code, signal }, `${program.name} exited, and will be restarted`);
    await sleep(RESTART_MS);
    if (!stopping) child = launch(program, log).on("exit", restart);
  }

  child.on("exit", restart);
  return async () => {
    stopping = true;
    if (isRunning(child) && child.kill("SIGTERM")) await once(child, "exit");
  };
}

function launch({ name, command, env, logsJson }: SupervisedProgram, log: Logger): ChildProcess {
  // Its own process group keeps Ctrl-C from stopping it too early. `--pdeathsig` kills it if this process dies.
  const output = logsJson ? "inherit" : "pipe";
  const child = spawn("setpriv", ["--pdeathsig", "KILL", "--", ...command], {
    env,
    detached: true,
    stdio: ["ignore", output, output],
  });
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (text) => log.warn({ name }, `${text}`.trim()));
  return child.on("error", (err) => log.error({ err }, "setpriv, from util-linux, could not be started"));
}

function isRunning(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}
