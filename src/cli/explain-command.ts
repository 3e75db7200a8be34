import type { Command } from "commander";
import type { Config } from "../config/schema.js";
import { json, ruleReport } from "../report/formats.js";
import { mixedOption, textOrJsonOption } from "./options.js";
import { printMessage, terminalOf, withProgress } from "./output.js";

interface Flags extends Partial<Pick<Config, "mixed">> {
  readonly format: "text" | "json";
}

export function addExplainCommand(program: Command): void {
  program
    .command("explain")
    .description("explain a test's tier and file name, or what a rule checks")
    .argument("<target>", "a test file, a folder, a test id (path::name), a test name, or a rule")
    .addOption(mixedOption())
    .addOption(textOrJsonOption())
    .action(runExplain);
}

async function runExplain(target: string, { format, mixed }: Flags): Promise<void> {
  const rule = (await import("../engine/rules/all.js")).ruleNamed(target);
  if (rule) {
    const { ruleDocs } = await import("../engine/rules/docs.js");
    process.stdout.write(format === "json" ? json(ruleReport(rule)) : ruleDocs(rule));
    return;
  }
  const report = await withProgress(async () => {
    const { explainTarget } = await import("../local/explain.js");
    return explainTarget(target, { config: { mixed }, notify: printMessage });
  });
  const { explanationText } = await import("../report/explanation.js");
  process.stdout.write(format === "json" ? json(report) : explanationText(report, terminalOf(process.stdout)));
}
