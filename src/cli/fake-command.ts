import type { Command } from "commander";
import { applyAndReport, type WritingFlags } from "./apply-and-report.js";
import { checkoutFor, withWritingOptions } from "./options.js";
import { withProgress } from "./output.js";

interface Flags extends WritingFlags {
  readonly real?: string;
  readonly force?: boolean;
}

export function addFakeCommand(program: Command): void {
  const command = program
    .command("fake")
    .description("write a typed fake of a Protocol, ABC or interface, with a test that it stays complete")
    .argument("<symbol>", "Name, package.module.Name or path::Name")
    .option("--real <symbol>", "also write a contract test that runs against both the fake and this implementation")
    .option("--force", "overwrite an existing fake");
  withWritingOptions(command).action(runFake);
}

async function runFake(symbol: string, flags: Flags): Promise<void> {
  const checkout = await withProgress(() => checkoutFor([]));
  const { fakeInCheckout } = await import("../local/fake.js");
  const { changes, report } = await withProgress(() => fakeInCheckout(checkout, { ...flags, symbol }));
  const { fakeText } = await import("../report/fake.js");
  await applyAndReport(checkout, { changes, report }, flags, (terminal) => fakeText(report, !flags.dryRun, terminal));
}
