import pico from "picocolors";
import type { Progress } from "../local/progress.js";
import { escapeControls, escapeControlsInLines, PIPE, type Terminal } from "../report/terminal.js";

export const EXIT = {
  /** `check` has findings, or `fix --pre-commit` changed files. */
  findings: 1,
  /** The command could not do its job. */
  failed: 2,
} as const;

const MAX_WIDTH = 120;
const CLEAR_LINE = "\r\u001b[K";

const isScreen = (stream: NodeJS.WriteStream) => stream.isTTY === true && process.env.TERM !== "dumb";

export function terminalOf(stream: NodeJS.WriteStream): Terminal {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const hasColors = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : isScreen(stream));
  const width = stream.isTTY ? Math.min(stream.columns || 80, MAX_WIDTH) : PIPE.width;
  return { colors: pico.createColors(hasColors), width };
}

export const printLine = (line: string) => void process.stdout.write(`${line}\n`);

/** Prints to stderr, so that the message is never part of a report. */
export function printMessage(message: string, kind: "note" | "error" = "note"): void {
  const { colors } = terminalOf(process.stderr);
  const label = kind === "error" ? colors.red("error:") : colors.yellow("note:");
  process.stderr.write(`${isScreen(process.stderr) ? CLEAR_LINE : ""}${label} ${escapeControlsInLines(message)}\n`);
}

/** Shows progress on one terminal line, and clears it afterwards. Prints nothing to a pipe. */
export async function withProgress<Result>(work: (progress: Progress | undefined) => Promise<Result>): Promise<Result> {
  const { stderr } = process;
  if (!isScreen(stderr)) return work(undefined);
  const { colors, width } = terminalOf(stderr);
  let current = "Reading the project";
  let shown = "";
  const draw = () => {
    const seconds = Math.floor(process.uptime());
    const line = `${escapeControls(current)}…${seconds > 0 ? ` ${seconds} s` : ""}`;
    if (line !== shown) stderr.write(CLEAR_LINE + colors.dim(line.slice(0, width - 1)));
    shown = line;
  };
  const timer = setInterval(draw, 1000);
  draw();
  try {
    return await work((activity) => {
      current = activity;
      draw();
    });
  } finally {
    clearInterval(timer);
    stderr.write(CLEAR_LINE);
  }
}
