import { spawn } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import { onExit } from "signal-exit";

export interface ShellCommand {
  /** A line for `sh`, as a user would type it. */
  readonly line: string;
  /** Appended as they are: the shell does not expand them. */
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  readonly seconds: number;
  readonly onOutput?: ((text: string) => void) | undefined;
}

export interface CommandResult {
  /** The exit code, the signal that ended it, or "timeout". */
  readonly status: number | NodeJS.Signals | "timeout";
  /** The last lines that it printed. */
  readonly tail: string;
}

const TAIL_CHARACTERS = 4000;
const TAIL_LINES = 15;
const DRAIN_MS = 500;

/** Runs the command in a new process group, and kills that group afterwards. */
export function runCommand({ line, args, cwd, env, seconds, onOutput }: ShellCommand): Promise<CommandResult> {
  const child = spawn("/bin/sh", ["-c", `${line} "$@"`, "sh", ...args], {
    cwd,
    env,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const killGroup = () => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group is empty already.
    }
  };
  const forget = onExit(killGroup);
  let timedOut = false;
  const timer = setTimeout(() => {
    timedOut = true;
    killGroup();
  }, seconds * 1000);

  let output = "";
  const streams = [child.stdout, child.stderr];
  for (const stream of streams) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-TAIL_CHARACTERS);
      onOutput?.(text);
    });
  }
  child.on("exit", () => {
    clearTimeout(timer);
    killGroup();
    // A daemon that has left the group could hold the pipes open forever.
    for (const stream of streams) setTimeout(() => stream.destroy(), DRAIN_MS).unref();
  });

  return new Promise<CommandResult>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code, signal) => {
      const tail = stripVTControlCharacters(output).trim().split("\n").slice(-TAIL_LINES).join("\n");
      resolve({ status: timedOut ? "timeout" : (signal ?? code ?? 0), tail });
    });
  }).finally(() => {
    clearTimeout(timer);
    forget();
  });
}

/** The sentence, followed by what the command printed. */
export function withOutput(sentence: string, { tail }: CommandResult): string {
  return tail === "" ? sentence : `${sentence} It printed:\n${tail.replace(/^(?=.)/gm, "  ")}`;
}
