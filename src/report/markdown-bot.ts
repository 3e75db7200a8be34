import { unique } from "../engine/collections.js";
import type { HeldBack } from "../engine/model/op.js";
import { TIERS } from "../engine/model/tier.js";
import type { TestCounts } from "../engine/tools/stats.js";
import { commonFolder } from "../engine/tree/paths.js";
import { count } from "../engine/words.js";
import {
  type CheckSummary,
  type FixSummary,
  findingList,
  fixBlocks,
  heldBackList,
  markdownHeadline,
  pyramidTable,
} from "./markdown.js";
import { code, codeBlock, type MarkdownBlock, render, table } from "./markdown-text.js";
import { movedFiles } from "./view.js";

export const HELP = `Write a command as a comment on a pull request. You need write access to the repository.

| Command | What it does |
| --- | --- |
| \`/fix-tests\` | Opens a follow-up that sorts every test file that the pull request changes. |
| \`/fix-tests all\` | Opens a follow-up that sorts the whole suite. |
| \`/fix-tests report\` | Runs the check again, and changes nothing. |
| \`/fix-tests help\` | Shows this table. |`;

/** `parent` is the number of the pull request that this one follows up. Undefined for the default branch. */
export function proposalTitle(report: FixSummary, parent: number | undefined): string {
  const files = count(movedFiles(report.moves), "test file");
  return parent === undefined ? `Sort ${files} by tier and subject` : `Sort ${files} of #${parent}`;
}

/** A changed file that no test moves out of or into. */
export interface OtherChange {
  readonly path: string;
  readonly change: "new" | "edited" | "removed";
}

export function proposalBody(
  report: FixSummary,
  otherChanges: readonly OtherChange[],
  parent: number | undefined,
  maxBytes: number,
): string {
  const origin = parent === undefined ? "" : ` It follows up #${parent}, and merges into its branch.`;
  const footer =
    "fix-tests updates this pull request until someone else pushes to its branch. " +
    "Close it to refuse these moves: they are not offered again unless someone comments `/fix-tests`.";
  const items = otherChanges.map(({ path, change }) => `${code(path)} (${change})`);
  const blocks = fixBlocks(report, { heading: "Other changes", items });
  return render([markdownHeadline(report) + origin, ...blocks, "---", footer], maxBytes);
}

/** Stats for the test files that a pull request changes, at its base and at its head. */
export interface StatsDelta {
  readonly before: TestCounts;
  readonly after: TestCounts;
}

interface CheckDetails {
  readonly check: CheckSummary;
  readonly statsDelta: StatsDelta | undefined;
  readonly heldBack: readonly HeldBack[];
}

/** `lead` says what the bot did about the findings. */
export function checkSummary(
  lead: readonly MarkdownBlock[],
  { check, statsDelta, heldBack }: CheckDetails,
  maxBytes: number,
): string {
  const suite = `### Where the tests are\n\n${pyramidTable({ "Whole suite": check.pyramid })}`;
  const details = [findingList("Findings", check.findings), heldBackList(heldBack)];
  return render([...lead, statsDelta && statsDeltaSection(statsDelta), suite, ...details], maxBytes);
}

function statsDeltaSection(statsDelta: StatsDelta): string | undefined {
  const cellsOf = ({ tests, mocks, patches, callAssertions }: TestCounts) => [
    ...TIERS.map((tier) => tests[tier]),
    ...[mocks, patches, callAssertions],
  ];
  const [before, after] = [cellsOf(statsDelta.before), cellsOf(statsDelta.after)];
  const change = after.map((amount, column) => amount - (before[column] ?? 0));
  if (change.every((amount) => amount === 0)) return undefined;
  const rows = { Before: before, After: after, Change: change.map((amount) => (amount > 0 ? `+${amount}` : amount)) };
  return [
    "### What this pull request changes",
    table([...TIERS, "mocks", "patches", "call assertions"], rows),
    "Only the changed files are counted. Each test is counted in the tier where it belongs.",
  ].join("\n\n");
}

/** The command line for these files. Uses their common folder if the list is too long or has control characters. */
export function commandFor(action: "fix --apply" | "check --fix", paths: readonly string[]): string {
  const typable = (path: string) => !/\p{C}/u.test(path);
  const listed = unique(paths);
  const short = listed.join(" ").length <= 2000 && listed.every(typable);
  const words = (short ? listed : [commonFolder(listed)]).filter((path) => path !== "" && typable(path));
  return codeBlock(["fix-tests", action, ...words.map(shellWord)].join(" "), "sh");
}

function shellWord(path: string): string {
  const word = path.startsWith("-") ? `./${path}` : path;
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
