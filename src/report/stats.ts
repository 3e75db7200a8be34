import { TIERS } from "../engine/model/tier.js";
import { type ByTier, mockingIn, type StatsReport, type TestCounts } from "../engine/tools/stats.js";
import { count } from "../engine/words.js";
import { escapeControls, type Terminal } from "./terminal.js";
import { page } from "./text.js";

const BAR_WIDTH = 40;

const total = (counts: ByTier) => TIERS.reduce((sum, tier) => sum + counts[tier], 0);
const cells = (width: number, ...all: readonly unknown[]) => all.map((cell) => String(cell).padStart(width)).join("");

/** `top` is how many files are listed. */
export function statsText(report: StatsReport, top: number, terminal: Terminal): string {
  const { tests, mocks, patches, callAssertions } = report.totals;
  const mocking = [count(mocks, "mock"), count(patches, "patch", "patches"), count(callAssertions, "call assertion")];
  return page([
    pyramidLines(report, terminal),
    fileLines(report, top, terminal),
    [terminal.colors.bold(`${count(total(tests), "test")}: ${mocking.join(", ")}.`)],
  ]);
}

function pyramidLines({ totals: { tests, placed }, target }: StatsReport, { colors }: Terminal): string[] {
  const rows = TIERS.toReversed().map((tier) => {
    const share = tests[tier] / Math.max(total(tests), 1);
    const [length, mark] = [Math.ceil(share * BAR_WIDTH), Math.round((target[tier] / 100) * BAR_WIDTH)];
    const bar = "█".repeat(length).padEnd(mark);
    const drawn = `${colors.cyan(bar.slice(0, mark))}|${colors.cyan(bar.slice(mark))}`;
    const figures = cells(10, tests[tier], placed[tier], `${Math.round(share * 100)}%`, `${target[tier]}%`);
    return `  ${tier.padEnd(12)}${figures}  ${drawn}`;
  });
  return [colors.bold("Pyramid".padEnd(14) + cells(10, "tests", "in place", "share", "target")), ...rows];
}

function fileLines({ files }: StatsReport, top: number, { colors }: Terminal): string[] {
  const mocking = files.filter((file) => mockingIn(file) > 0);
  if (mocking.length === 0) return [];
  const row = ({ mocks, patches, callAssertions, tests }: TestCounts) =>
    cells(9, mocks, patches) + cells(17, callAssertions) + cells(7, total(tests) || "-");
  const rest = mocking.length - top;
  return [
    colors.bold(cells(9, "mocks", "patches") + cells(17, "call assertions") + cells(7, "tests")),
    ...mocking.slice(0, top).map((file) => `${row(file)}  ${escapeControls(file.path)}`),
    ...(rest > 0 ? [colors.dim(`    … and ${count(rest, "more file")}, which --all lists`)] : []),
  ];
}
