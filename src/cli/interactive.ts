import { createInterface } from "node:readline";
import { UserError } from "../engine/errors.js";
import type { Group } from "../engine/model/report.js";
import type { FixResult } from "../engine/pipeline.js";
import { listed } from "../engine/words.js";
import type { Checkout } from "../local/open.js";
import { reviewCheckout } from "../local/review.js";
import { gitDiff } from "../report/diff.js";
import { fileChanges } from "../report/file-changes.js";
import { colouredDiff, escapeControls } from "../report/terminal.js";
import { moveLines } from "../report/text.js";
import { terminalOf, withProgress } from "./output.js";

const ANSWERS = {
  yes: "make this change",
  no: "skip this change",
  all: "make this change and all later ones",
  quit: "skip this change and all later ones, and make the changes accepted so far",
} as const;

type Answer = keyof typeof ANSWERS;

/** Asks about each group of changes, and returns the proved result of the accepted ones. */
export async function chooseFixes(checkout: Checkout): Promise<FixResult> {
  const review = await withProgress((progress) => reviewCheckout(checkout, progress));
  const { groups } = review;
  const chosen: Group[] = [];
  // The terminal handles line editing and Ctrl-C, so the same code also works for piped input.
  const input = createInterface({ input: process.stdin, terminal: false });
  const lines = input[Symbol.asyncIterator]();
  try {
    for (const [index, group] of groups.entries()) {
      show(`[${index + 1}/${groups.length}] ${listed(group.paths)}`, checkout, await review.preview(group));
      const answer = await ask(lines);
      if (answer === "yes") chosen.push(group);
      if (answer === "all") chosen.push(...groups.slice(index));
      if (answer === "all" || answer === "quit") break;
    }
  } finally {
    input.close();
  }
  return withProgress((progress) => review.accept(chosen, progress));
}

// Prompts go to stderr, so that stdout has only the report.

function show(heading: string, { tree }: Checkout, { changes, report }: FixResult): void {
  const terminal = terminalOf(process.stderr);
  const diff = colouredDiff(gitDiff(fileChanges(tree, changes, report.moves)).toString(), terminal);
  const summary =
    changes.size > 0 ? moveLines(report.moves, terminal) : ["  It can only move together with other files."];
  process.stderr.write([diff, terminal.colors.bold(escapeControls(heading)), ...summary, ""].join("\n"));
}

async function ask(lines: AsyncIterator<string>): Promise<Answer> {
  const { colors } = terminalOf(process.stderr);
  const answers = Object.keys(ANSWERS) as Answer[];
  for (;;) {
    process.stderr.write(colors.cyan("Make this change? [y,n,a,q,?] "));
    const line = await lines.next();
    process.stderr.write("\n");
    if (line.done) throw new UserError("`--interactive` got no answer before the input ended. Nothing was changed.");
    const word = line.value.trim().toLowerCase();
    const answer = word && answers.find((known) => known.startsWith(word));
    if (answer) return answer;
    const help = answers.map((known) => `${known[0]}  ${ANSWERS[known]}\n`).join("");
    process.stderr.write(`${help}Nothing is written before the last answer. Ctrl-C exits without changes.\n`);
  }
}
