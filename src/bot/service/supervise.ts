import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { UserError } from "../../engine/errors.js";
import type { Stop } from "./lifetime.js";

export interface Program {
  readonly name: string;
  readonly command: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  /** Whether it writes our JSON logs. The lines of any other are wrapped in one. */
  readonly logsJson: boolean;
  isUp(): Promise<boolean>;
  /** What to say if it ends before it was ever up. */
  readonly advice: string;
}

const RESTART_MS = 1000;

/** Starts a program, waits until it is up, and starts it again whenever it ends. */
export async function supervise(program: Program, log: Logger): Promise<Stop> {
  let stopping = false;
  let child = launch(program, log);
  while (!(await program.isUp())) {
    if (!isRunning(child)) throw new UserError(`${program.name} did not start. ${program.advice}`);
    await sleep(50);
  }

  async function restart(code: number | null, signal: string | null): Promise<void> {
    if (stopping) return;
    log.error({ code, signal }, `${program.name} has ended, and will be started again`);
    await sleep(RESTART_MS);
    if (!stopping) child = launch(program, log).on("exit", restart);
  }

  child.on("exit", restart);
  return async () => {
    stopping = true;
    if (isRunning(child) && child.kill("SIGTERM")) await once(child, "exit");
  };
}

function launch({ name, command, env, logsJson }: Program, log: Logger): ChildProcess {
  // In a group of its own, Ctrl-C does not stop it out of turn. It ends with us, however we end.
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
