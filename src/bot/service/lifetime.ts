import type { Logger } from "pino";
import { UserError } from "../../engine/errors.js";

/** Takes on nothing new, and resolves when what is under way has ended. */
export type Stop = () => Promise<void>;

/** Runs a service until SIGTERM or SIGINT, then drains it. It ends the process, also when the service cannot start. */
export async function runUntilSignalled(log: Logger, start: () => Promise<Stop>): Promise<never> {
  // The listeners stay: npm passes on a signal that its whole group got too, and the second must not cut the drain short.
  const signalled = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  try {
    const stop = await start();
    log.info({ signal: await signalled }, "Draining");
    await stop();
  } catch (error) {
    if (!(error instanceof UserError)) log.fatal({ err: error }, "Cannot go on");
    process.stderr.write(`${(error as Error).message}\n`);
    process.exit(2);
  }
  log.info("Stopped");
  process.exit(0);
}
