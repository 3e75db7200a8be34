import type { Command } from "commander";
import { CONFIG_PATH } from "../config/defaults.js";
import { checkoutFor } from "./options.js";
import { withProgress } from "./output.js";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description(`write a commented ${CONFIG_PATH} with settings detected from the project`)
    .argument("[path]", "a folder of the project", ".")
    .action(async (path: string) => {
      const { initCheckout } = await import("../local/init.js");
      const summary = await withProgress(async () => initCheckout(await checkoutFor([path])));
      process.stdout.write(`${summary}\nWrote ${CONFIG_PATH}. Next, \`fix-tests fix\` shows what would move.\n`);
    });
}
