import type { Logger } from "pino";
import { UserError } from "../../engine/errors.js";

/** Stops accepting work, and resolves when the running work has finished. */
export type StopService = () => Promise<void>;

/** Runs a service until SIGTERM or SIGINT, then stops it gracefully. Always exits the process. */
export async function runUntilSignalled(log: Logger, start: () => Promise<StopService>): Promise<never> {
  // Keep the listeners. Under npm, a signal can arrive twice, and the second must not interrupt the shutdown.
  const signalled = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  try {
    const stop = await start();
    log.info({ signal: await signalled }, "Draining");
    await stop();
  } catch (error) {
    if (!(error instanceof UserError)) log.fatal({ err: error }, "Fatal error");
    process.stderr.write(`${(error as Error).message}\n`);
    process.exit(2);
  }
  log.info("Stopped");
  process.exit(0);
}
