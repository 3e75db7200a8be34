import { unique } from "../engine/collections.js";
import type { HeldBack } from "../engine/model/op.js";
import { TIERS } from "../engine/model/tier.js";
import type { Counts } from "../engine/tools/stats.js";
import { commonFolder } from "../engine/tree/paths.js";
import { count } from "../engine/words.js";
import {
  type CheckSummary,
  type FixSummary,
  findingList,
  fixBlocks,
  fixHeadline,
  heldBackList,
  movedFiles,
  pyramidTable,
} from "./markdown.js";
import { type Block, code, codeBlock, render, table } from "./markdown-text.js";

export const HELP = `Comment on a pull request, with write access to the repository:

| Command | Does |
| --- | --- |
| \`/fix-tests\` | Opens a follow-up that sorts every test file that the pull request changes. |
| \`/fix-tests all\` | Opens a follow-up that sorts the whole suite. |
| \`/fix-tests report\` | Runs the check again, and changes nothing. |
| \`/fix-tests help\` | Shows this table. |`;

/** `parent` is the number of the pull request that this one follows up. The standing pull request has none. */
export function proposalTitle(report: FixSummary, parent: number | undefined): string {
  const files = count(movedFiles(report), "test file");
  return parent === undefined ? `Sort ${files} by tier and subject` : `Sort ${files} of #${parent}`;
}

/** A file that changes although no test leaves or enters it. */
export interface SideEffect {
  readonly path: string;
  readonly change: "new" | "edited" | "removed";
}

export function proposalBody(
  report: FixSummary,
  sideEffects: readonly SideEffect[],
  parent: number | undefined,
  maxBytes: number,
): string {
  const origin = parent === undefined ? "" : ` It follows up #${parent}, and merges into its branch.`;
  const manners =
    "fix-tests keeps this pull request current until someone else pushes to its branch. " +
    "Close it to refuse these moves: they are not offered again unless someone comments `/fix-tests`.";
  const items = sideEffects.map(({ path, change }) => `${code(path)} (${change})`);
  const blocks = fixBlocks(report, { heading: "What changes along with them", items });
  return render([fixHeadline(report) + origin, ...blocks, "---", manners], maxBytes);
}

/** The counts of the test files that a pull request touches, in its base and at its head. */
export interface Shift {
  readonly before: Counts;
  readonly after: Counts;
}

interface Checked {
  readonly check: CheckSummary;
  readonly shift: Shift | undefined;
  readonly heldBack: readonly HeldBack[];
}

/** `lead` says what the bot did about the findings. */
export function checkSummary(lead: readonly Block[], { check, shift, heldBack }: Checked, maxBytes: number): string {
  const suite = `### Where the tests lie\n\n${pyramidTable({ "Whole suite": check.pyramid })}`;
  const details = [findingList("Findings", check.findings), heldBackList(heldBack)];
  return render([...lead, shift && shiftSection(shift), suite, ...details], maxBytes);
}

function shiftSection(shift: Shift): string | undefined {
  const cellsOf = ({ tests, mocks, patches, callAssertions }: Counts) => [
    ...TIERS.map((tier) => tests[tier]),
    ...[mocks, patches, callAssertions],
  ];
  const [before, after] = [cellsOf(shift.before), cellsOf(shift.after)];
  const change = after.map((amount, column) => amount - (before[column] ?? 0));
  if (change.every((amount) => amount === 0)) return undefined;
  const rows = { Before: before, After: after, Change: change.map((amount) => (amount > 0 ? `+${amount}` : amount)) };
  return [
    "### What this pull request changes",
    table([...TIERS, "mocks", "patches", "call assertions"], rows),
    "These are the files that it touches. A test counts for the tier in which it belongs.",
  ].join("\n\n");
}

/** The command line for these files. Where they are too many or too odd to type, it names their folder. */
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
