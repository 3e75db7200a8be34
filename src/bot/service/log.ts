import { type Logger, pino } from "pino";
import type { ServiceEnvironment } from "./environment.js";

export function createLog({ LOG_LEVEL }: ServiceEnvironment, role: string): Logger {
  return pino({
    level: LOG_LEVEL,
    base: { role, pid: process.pid },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
    // Libraries attach requests, payloads and commands to their errors. Those can contain tokens and passwords.
    serializers: { err: (err: unknown) => (err instanceof Error ? safeErrorFields(err) : err) },
  });
}

function safeErrorFields({ name, message, stack, cause }: Error) {
  return { name, message, stack, cause: typeof cause === "string" ? cause : undefined };
}
