import { type Command, Option } from "commander";
import type { Config } from "../config/schema.js";
import { TIERS, type Tier } from "../engine/model/tier.js";
import { applyAndReport, type WritingFlags } from "./apply-and-report.js";
import { checkoutFor, verifyOption, withWritingOptions } from "./options.js";
import { withProgress } from "./output.js";

interface Flags extends WritingFlags, Partial<Pick<Config, "verify">> {
  readonly to: Tier;
}

export function addMoveCommand(program: Command): void {
  const command = program
    .command("move")
    .description("move one file or test to a tier, with the same proof, and pin it there")
    .argument("<file-or-test>", "a test file, or FILE::NAME for a test, class or describe block")
    .addOption(new Option("--to <tier>", "the tier to move it to").choices(TIERS).makeOptionMandatory())
    .addOption(verifyOption());
  withWritingOptions(command).action(runMove);
}

async function runMove(target: string, flags: Flags): Promise<void> {
  const [path = "", ...names] = target.split("::");
  const request = { name: names.join("::") || undefined, tier: flags.to };
  const checkout = await withProgress(() => checkoutFor([path], flags));
  const { moveInCheckout } = await import("../local/move.js");
  const result = await withProgress((progress) => moveInCheckout(checkout, request, { progress }));
  const { moveText } = await import("../report/text.js");
  await applyAndReport(checkout, result, flags, (terminal, files) =>
    moveText({ report: result.report, files, applied: !flags.dryRun }, flags.to, terminal),
  );
}
