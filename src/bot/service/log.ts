import { type Logger, pino } from "pino";
import type { Environment } from "./environment.js";

export function createLog({ LOG_LEVEL }: Environment, role: string): Logger {
  return pino({
    level: LOG_LEVEL,
    base: { role, pid: process.pid },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
    // Libraries hang requests, payloads and commands on their errors, and those hold tokens and passwords.
    serializers: { err: (err: unknown) => (err instanceof Error ? described(err) : err) },
  });
}

function described({ name, message, stack, cause }: Error) {
  return { name, message, stack, cause: typeof cause === "string" ? cause : undefined };
}
