import type { Command } from "commander";
import { json } from "../report/formats.js";
import { checkoutFor, pathsArgument, textOrJsonOption } from "./options.js";
import { terminalOf, withProgress } from "./output.js";

const TOP_FILES = 20;

interface Flags {
  readonly all?: boolean;
  readonly format: "text" | "json";
}

export function addStatsCommand(program: Command): void {
  program
    .command("stats")
    .description("show the pyramid against its target, and the files that use the most mocks")
    .addArgument(pathsArgument())
    .option("--all", `list every file that has mocks, not only the top ${TOP_FILES}`)
    .addOption(textOrJsonOption())
    .action(runStats);
}

async function runStats(paths: readonly string[], { all, format }: Flags): Promise<void> {
  const { statsOfCheckout } = await import("../local/stats.js");
  const report = await withProgress(async () => statsOfCheckout(await checkoutFor(paths)));
  const { statsText } = await import("../report/stats.js");
  const top = all ? report.files.length : TOP_FILES;
  process.stdout.write(format === "json" ? json(report) : statsText(report, top, terminalOf(process.stdout)));
}
