import { CONFIG_PATH } from "../config/defaults.js";
import type { Config } from "../config/schema.js";
import type { Tier } from "../engine/model/tier.js";
import type { Changes } from "../engine/tree/tree.js";
import type { CheckRequest } from "../local/check.js";
import type { Checkout } from "../local/open.js";
import { FORMATS, type FormatName, json, ruleReport } from "../report/formats.js";
import { colouredDiff, type Terminal } from "../report/terminal.js";
import { type ChangeReport, type FixView, viewOf } from "../report/view.js";
import { EXIT, printLine, printMessage, terminalOf, withProgress } from "./output.js";

// Each action imports its implementation when it runs, so that no command loads the code of another.

export const TOP_FILES = 20;

/** The flags that several commands share. */
interface Flags extends Partial<Pick<Config, "mixed" | "verify">> {
  readonly format: FormatName;
  readonly dryRun?: boolean;
  readonly diff?: boolean;
}

interface FixFlags extends Flags {
  readonly apply?: boolean;
  readonly interactive?: boolean;
  readonly preCommit?: boolean;
  readonly cache: boolean;
}

export async function runFix(paths: readonly string[], flags: FixFlags): Promise<void> {
  const commit = flags.preCommit ? (await import("../workspace/pre-commit.js")).openPendingCommit(paths) : undefined;
  if (commit?.needsSorting === false) return;
  const checkout = await withProgress(() => checkoutFor(paths, flags));
  const { changes, report } = flags.interactive
    ? await (await import("./interactive.js")).chooseFixes(checkout)
    : await withProgress(async (progress) =>
        (await import("../local/fix.js")).fixCheckout(checkout, { progress, cache: flags.cache }),
      );
  const applied = commit ? commit.prepare(changes, report.moves) : (flags.apply ?? flags.interactive ?? false);
  const format = await FORMATS[flags.format]();
  await applyAndReport(checkout, { changes, report }, { ...flags, dryRun: !applied }, format.fix);
  if (commit && applied) {
    process.exitCode = EXIT.findings;
    printMessage("Review the changes, stage them with `git add` (the new files too), and commit again.");
  }
}

export async function runCheck(paths: readonly string[], flags: Flags & CheckRequest): Promise<void> {
  const report = await withProgress(async (progress) => {
    const checkout = await checkoutFor(paths, flags);
    return (await import("../local/check.js")).checkCheckout(checkout, { ...flags, progress });
  });
  if (report.findings.length > 0) process.exitCode = EXIT.findings;
  process.stdout.write((await FORMATS[flags.format]()).check(report, terminalOf(process.stdout)));
}

export async function runExplain(target: string, { format, mixed }: Flags): Promise<void> {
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

export async function runMove(target: string, flags: Flags & { to: Tier }): Promise<void> {
  const [path = "", ...names] = target.split("::");
  const request = { name: names.join("::") || undefined, tier: flags.to };
  const checkout = await withProgress(() => checkoutFor([path], flags));
  const { moveInCheckout } = await import("../local/move.js");
  const result = await withProgress((progress) => moveInCheckout(checkout, request, progress));
  const { moveText } = await import("../report/text.js");
  await applyAndReport(checkout, result, flags, (view, terminal) => moveText(view, flags.to, terminal));
}

export async function runStats(paths: readonly string[], { all, format }: Flags & { all?: boolean }): Promise<void> {
  const { statsOfCheckout } = await import("../local/stats.js");
  const report = await withProgress(async () => statsOfCheckout(await checkoutFor(paths)));
  const { statsText } = await import("../report/stats.js");
  const top = all ? report.files.length : TOP_FILES;
  process.stdout.write(format === "json" ? json(report) : statsText(report, top, terminalOf(process.stdout)));
}

export async function runProfile(paths: readonly string[], flags: Flags & { unsafeFixes?: boolean }): Promise<void> {
  const checkout = await withProgress(() => checkoutFor(paths));
  const { profileCheckout } = await import("../local/profile.js");
  const result = await withProgress((progress) => profileCheckout(checkout, { ...flags, progress }));
  const { profileText } = await import("../report/profile.js");
  await applyAndReport(checkout, result, flags, (view, terminal) => profileText(view.report, view.applied, terminal));
}

export async function runFake(symbol: string, flags: Flags & { real?: string; force?: boolean }): Promise<void> {
  const checkout = await withProgress(() => checkoutFor([]));
  const { fakeInCheckout } = await import("../local/fake.js");
  const result = await withProgress(() => fakeInCheckout(checkout, { ...flags, symbol }));
  await applyAndReport(checkout, result, flags, (await import("../report/fake.js")).fakeText);
}

export async function runInit(path: string): Promise<void> {
  const { initCheckout } = await import("../local/init.js");
  printLine(await withProgress(async () => initCheckout(await checkoutFor([path]))));
  printLine(`Wrote ${CONFIG_PATH}. Next, \`fix-tests fix\` shows what would move.`);
}

/** Opens the project at these paths. The flags override its config. */
async function checkoutFor(paths: readonly string[], { mixed, verify }: Partial<Config> = {}): Promise<Checkout> {
  return (await import("../local/open.js")).openCheckout(paths, { config: { mixed, verify }, notify: printMessage });
}

/** Writes the changes and prints the report. With `--diff`, stdout gets the patch and stderr gets the report. */
async function applyAndReport<Report extends ChangeReport>(
  checkout: Checkout,
  { changes, report }: { readonly changes: Changes; readonly report: Report },
  flags: Flags,
  render: (view: FixView<Report>, terminal: Terminal) => string,
): Promise<void> {
  const { stdout, stderr } = process;
  // Files are read lazily, so render the output before the apply moves them.
  const view = viewOf(checkout, { changes, report }, !flags.dryRun);
  const diff = flags.diff ? (await import("../report/diff.js")).gitDiff(view.files) : undefined;
  const stream = diff && flags.format !== "json" ? stderr : stdout;
  const text = flags.format === "json" ? json({ ...report, diff: diff?.toString() }) : render(view, terminalOf(stream));

  if (view.applied) await (await import("../workspace/apply.js")).applyChanges(checkout, changes, report.moves);
  if (diff && stream === stderr) {
    stdout.write(stdout.isTTY ? `${colouredDiff(diff.toString(), terminalOf(stdout))}\n` : diff);
  }
  stream.write(text);
}
