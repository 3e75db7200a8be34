import { type Command, Option } from "commander";
import type { Config } from "../config/schema.js";
import { TIERS, type Tier } from "../engine/model/tier.js";
import { fileChanges } from "../report/file-changes.js";
import { checkoutFor, dryRunOption, textOrJsonOption, verifyOption } from "./options.js";
import { terminalOf, withProgress } from "./output.js";
import { type Printout, print, printoutOf } from "./printout.js";

interface Flags extends Partial<Pick<Config, "verify">> {
  readonly to: Tier;
  readonly dryRun?: boolean;
  readonly diff?: boolean;
  readonly format: "text" | "json";
}

export function addMoveCommand(program: Command): void {
  program
    .command("move")
    .description("move one file or test to a tier, with the same proof, and pin it there")
    .argument("<file-or-test>", "a test file, or FILE::NAME for a test, class or describe block")
    .addOption(new Option("--to <tier>", "where it belongs").choices(TIERS).makeOptionMandatory())
    .addOption(dryRunOption())
    .addOption(new Option("--apply", "the default").conflicts("dryRun").hideHelp())
    .option("--diff", "print the patch; the report then goes to standard error")
    .addOption(verifyOption())
    .addOption(textOrJsonOption())
    .action(runMove);
}

async function runMove(target: string, flags: Flags): Promise<void> {
  const [path = "", ...names] = target.split("::");
  const request = { name: names.join("::") || undefined, tier: flags.to };
  const applied = !flags.dryRun;
  print(
    await withProgress(async (progress): Promise<Printout> => {
      const checkout = await checkoutFor([path], flags);
      const { moveInCheckout } = await import("../local/move.js");
      const { changes, report } = await moveInCheckout(checkout, request, { progress });
      const view = { report, files: fileChanges(checkout.tree, changes, report.moves), applied };
      const { moveText } = await import("../report/text.js");
      const printout = await printoutOf(view.files, flags, report, (stream) =>
        moveText(view, flags.to, terminalOf(stream)),
      );
      if (applied) await (await import("../workspace/apply.js")).applyChanges(checkout, changes, report.moves);
      return printout;
    }),
  );
}
