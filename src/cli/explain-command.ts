import { type Command, Option } from "commander";
import type { Config } from "../config/schema.js";
import { json } from "../report/formats.js";
import { mixedOption } from "./options.js";
import { tell, terminalOf, withProgress } from "./output.js";

interface Flags extends Partial<Pick<Config, "mixed">> {
  readonly format: "text" | "json";
}

export function addExplainCommand(program: Command): void {
  program
    .command("explain")
    .description("show why a test has its tier and its file its name, or what a rule finds")
    .argument("<target>", "a test file, a folder, a test's id (path::name), its name alone, or a rule")
    .addOption(mixedOption())
    .addOption(new Option("--format <format>", "how to print it").choices(["text", "json"]).default("text"))
    .action(runExplain);
}

async function runExplain(target: string, { format, mixed }: Flags): Promise<void> {
  const rule = (await import("../engine/rules/catalogue.js")).ruleNamed(target);
  if (rule) {
    const { pageOf } = await import("../engine/rules/manual.js");
    const { name, severity, docs } = rule;
    process.stdout.write(format === "json" ? json({ schemaVersion: 1, rule: name, severity, docs }) : pageOf(rule));
    return;
  }
  const report = await withProgress(async () => {
    const { explainTarget } = await import("../local/explain.js");
    return explainTarget(target, { config: { mixed }, notify: tell });
  });
  const { explanationText } = await import("../report/explanation.js");
  process.stdout.write(format === "json" ? json(report) : explanationText(report, terminalOf(process.stdout)));
}
